package generic

import (
	"errors"
	"regexp"
	"strings"
	"time"
)

// placeholder stands for a slot's number in commands and replies.
const placeholder = "{slot}"

// Options describe a controller's protocol. In commands and replies, {slot} stands for the controller's number of a slot.
// A reply must match a whole line; other lines, such as echoes, are passed over.
type Options struct {
	// Move is the command that turns the wheel, such as "GOTO {slot}\r".
	Move string `mapstructure:"move"`
	// Done is the reply that says that the wheel has arrived, such as "OK". Done, Position or both are needed.
	Done string `mapstructure:"done"`
	// Error is how a reply that reports a fault starts, such as "ERR". It is optional.
	Error string `mapstructure:"error"`
	// Position is the command that asks where the wheel is, and PositionReply its answer: "{slot}" by default.
	Position      string `mapstructure:"position"`
	PositionReply string `mapstructure:"position_reply"`
	// Terminator is added to every command that does not end in it. It also ends a reply, as CR and LF always do.
	Terminator string `mapstructure:"terminator"`
	// FirstSlot is the controller's number for slot 1. It is 1 by default.
	FirstSlot *int `mapstructure:"first_slot"`

	// Ready is the line that the controller sends once it has started, and BootDelay a time to wait before the first
	// command. An Arduino, which restarts when its port is opened, needs one or the other.
	Ready     string        `mapstructure:"ready"`
	BootDelay time.Duration `mapstructure:"boot_delay"`
	// Init is an optional first command, and InitReply its answer, if it has one.
	Init      string `mapstructure:"init"`
	InitReply string `mapstructure:"init_reply"`
	// Exit is an optional last command.
	Exit string `mapstructure:"exit"`

	// Slots is the number of slots, which must be given.
	Slots int `mapstructure:"-"`
	// Settle is the rest after a move: 100 ms by default, none if negative.
	Settle time.Duration `mapstructure:"-"`
	// Timeout is the longest wait for a move: 15 s by default.
	Timeout time.Duration `mapstructure:"-"`
}

func (o Options) check() error {
	switch {
	case !strings.Contains(o.Move, placeholder):
		return errors.New(`set move to the command that turns the wheel, with {slot} for the number, such as "GOTO {slot}\r"`)
	case strings.TrimSpace(o.Done) == "" && o.Position == "":
		return errors.New("set done to the reply that ends a move, or position to a command that asks for the slot: nothing else shows that the wheel has arrived")
	case o.PositionReply != "" && (o.Position == "" || !strings.Contains(o.PositionReply, placeholder)):
		return errors.New("position_reply must contain {slot}, and needs position")
	case o.InitReply != "" && o.Init == "":
		return errors.New("init_reply needs init; a line that the controller sends unasked is set with ready")
	case o.Slots < 1:
		return errors.New("set the number of slots")
	case strings.Contains(o.Move+o.Position+o.Init+o.Terminator, `\r`), strings.Contains(o.Move+o.Position+o.Init+o.Terminator, `\n`):
		return errors.New(`a command contains a backslash where a line end was surely meant: in YAML, write "\r" and "\n" in double quotes`)
	}
	return nil
}

// bare returns a reply without its line end and spaces.
func (o Options) bare(reply string) string {
	return strings.TrimSpace(strings.TrimSuffix(strings.Trim(reply, "\r\n\x00"), o.Terminator))
}

// pattern matches a whole reply, and captures the slot's number.
func (o Options) pattern(reply string) *regexp.Regexp {
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(o.bare(reply), "\uFFFD"))
	return regexp.MustCompile("^" + strings.ReplaceAll(quoted, regexp.QuoteMeta(placeholder), `(-?\d{1,6})`) + "$")
}

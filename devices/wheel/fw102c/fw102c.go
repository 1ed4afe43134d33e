// Package fw102c drives the Thorlabs FW102C and FW212C filter wheels.
//
// The protocol is that of the FW102C manual (rev. H), with the quirks that the Odemis, ACQ4, EPICS and pyLabLib
// drivers report. The manual does not promise that the prompt follows the end of a move, so the position is read back.
// This driver has met no hardware.
package fw102c

import (
	"bytes"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/motion"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the factory's rate. A unit can also be set to 9600.
const Baud = 115200

const (
	name = "fw102c"
	// A move is allowed twice the time of half a turn at the slow speed, 2 s a slot, plus 1 s; but no more than this.
	longestMove = 20 * time.Second
)

// Options adjust the driver.
type Options struct {
	// Slots is by default what the wheel says, or else 6.
	Slots int
	// Settle is the rest after a move: 100 ms by default, none if negative. Timeout is the longest wait for one.
	Settle, Timeout time.Duration
	// Speed is 0 for slow or 1 for fast. By default it is left as it is.
	Speed *int
}

// Wheel is an FW102C or FW212C.
type Wheel struct {
	line     *line.Line
	mover    motion.Mover
	identity string
	moveTime time.Duration
}

// Open makes contact and turns the position sensors' light off while the wheel is idle, without saving that setting.
// It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Wheel, error) {
	w := &Wheel{line: line.New(port, options.Timeout), identity: "Thorlabs FW102C/FW212C"}
	if err := w.line.Exchange(ctx, func() error { return w.start(ctx, options) }); err != nil {
		_ = w.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return w, nil
}

func (w *Wheel) start(ctx context.Context, options Options) error {
	if speed := options.Speed; speed != nil && *speed != 0 && *speed != 1 {
		return fmt.Errorf("the speed must be 0 (slow) or 1 (fast), not %d", *speed)
	}
	// A bare CR ends any half-typed command. The wheel objects to it.
	if _, err := w.ask(ctx, "", w.line.Short(line.Brief)); line.Fatal(err) {
		return err
	}
	if _, err := w.position(ctx); err != nil {
		return err
	}
	size, err := w.inquire(ctx)
	if err != nil {
		return err
	}
	slots, err := motion.Slots(options.Slots, size, 6)
	if err != nil {
		return err
	}
	w.mover = motion.Mover{Driver: name, Slots: slots, Settle: options.Settle}
	w.moveTime = min(longestMove, time.Duration(2*max(size, slots, 6)+1)*time.Second)
	if options.Speed != nil {
		_, err = w.ask(ctx, fmt.Sprintf("speed=%d", *options.Speed), w.line.Short(line.Ordinary))
	}
	return err
}

// inquire sends the commands that early units may lack. The size is 0 if unknown.
func (w *Wheel) inquire(ctx context.Context) (size int, err error) {
	answers := map[string]string{}
	for _, query := range []string{"*idn?", "pcount?", "sensors?"} {
		if answers[query], err = w.ask(ctx, query, w.line.Short(line.Brief)); line.Fatal(err) {
			return 0, err
		}
	}
	if identity := answers["*idn?"]; identity != "" && line.Printable(identity) {
		w.identity = identity
	}
	if answers["sensors?"] == "1" {
		_, err = w.ask(ctx, "sensors=0", w.line.Short(line.Brief))
	}
	return map[string]int{"6": 6, "12": 12}[answers["pcount?"]], line.Optional(err)
}

// ask sends a command and returns what comes between its echo and the prompt.
// Whatever precedes the echo belongs to an earlier command.
func (w *Wheel) ask(ctx context.Context, command string, deadline time.Time) (string, error) {
	if err := w.line.Send(ctx, command+"\r"); err != nil {
		return "", err
	}
	var reply string
	echoed := false
	err := w.line.Await(ctx, func(ctx context.Context) (err error) {
		if !echoed {
			if err := w.line.SkipPast(ctx, deadline, command+"\r"); err != nil {
				return err
			}
			echoed = true
		}
		reply, err = w.line.Take(ctx, deadline, throughPrompt)
		return err
	})
	if err != nil {
		return "", err
	}
	reply = strings.Trim(reply, "\r\n\x00> ")
	if strings.Contains(reply, "Command error") {
		return "", fmt.Errorf("%w: %.60q in answer to %q: check the wheel's size and firmware", devices.ErrRefused, reply, command)
	}
	return reply, nil
}

// throughPrompt finds the end of a reply: ">" or, because that is sometimes lost, a space that starts a line.
func throughPrompt(arrived []byte) int {
	for i, b := range arrived {
		if b == '>' || b == ' ' && (i == 0 || bytes.ContainsAny(arrived[i-1:i], "\r\n")) {
			return i + 1
		}
	}
	return 0
}

func (w *Wheel) position(ctx context.Context) (int, error) {
	reply, err := w.ask(ctx, "pos?", w.line.Short(2*line.Ordinary))
	if err != nil {
		return 0, err
	}
	position, err := strconv.Atoi(reply)
	if err != nil {
		return 0, line.Unexpected(reply)
	}
	return position, nil
}

// Identity returns the wheel's own description, with its firmware version.
func (w *Wheel) Identity() string { return w.identity }

// Slots returns the number of slots.
func (w *Wheel) Slots() int { return w.mover.Slots }

// Move returns once the wheel says that it is at the slot, and has settled.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	return w.mover.Move(ctx, w.line, slot, func() error {
		deadline := w.line.Long(w.moveTime)
		if _, err := w.ask(ctx, fmt.Sprintf("pos=%d", slot), deadline); err != nil {
			return err
		}
		return motion.Confirm(ctx, deadline, slot, w.position)
	})
}

// Close closes the port. The wheel has no remote mode to leave.
func (w *Wheel) Close() error { return w.line.Close(nil) }

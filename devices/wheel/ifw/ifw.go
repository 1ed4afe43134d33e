// Package ifw drives the Optec IFW filter wheel.
//
// The protocol is that of the INDI and INDIGO drivers; the maker's manual was not found. They disagree on line ends
// and on how errors are spelt, and both forms are accepted. This driver has met no hardware.
package ifw

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/motion"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the controller's rate.
const Baud = 19200

const (
	name       = "ifw"
	terminator = "\n\r"
	moveTime   = 20 * time.Second
	homeTime   = 40 * time.Second
)

var faults = map[string]string{
	"1": "homing did not reach position 1 in time",
	"2": "bad pulse on the SBIG input",
	"3": "the wheel's ID was not recognised",
	"4": "the wheel is stuck",
	"5": "there is no such position",
	"6": "the wheel is slipping",
}

// slotsByNames gives the number of slots from the length of the filter names, 8 characters each.
var slotsByNames = map[int]int{40: 5, 48: 6, 64: 8, 72: 9}

// Options adjust the driver.
type Options struct {
	// Slots is by default what the wheel says, or else 5.
	Slots int
	// Settle is the rest after a move: 100 ms by default, none if negative. Timeout is the longest wait for one.
	Settle, Timeout time.Duration
}

// Wheel is an IFW in serial mode.
type Wheel struct {
	line     *line.Line
	mover    motion.Mover
	identity string
	// lost is set while the count of positions cannot be trusted: after the wheel stuck or slipped,
	// and at the start, because that may have happened under an earlier program.
	lost bool
}

// Open puts the controller in serial mode. It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Wheel, error) {
	w := &Wheel{line: line.New(port, options.Timeout), identity: "Optec IFW", lost: true}
	if err := w.line.Exchange(ctx, func() error { return w.start(ctx, options) }); err != nil {
		_ = w.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return w, nil
}

func (w *Wheel) start(ctx context.Context, options Options) error {
	if _, err := w.ask(ctx, "WSMODE", w.line.Short(line.Ordinary), is("!")); err != nil {
		return err
	}
	// The names keep their spaces, and may start like an error.
	if err := w.line.Send(ctx, "WREAD"+terminator); err != nil {
		return err
	}
	names, err := w.line.RawLine(ctx, w.line.Short(line.Brief))
	if line.Fatal(err) {
		return err
	}
	slots, err := motion.Slots(options.Slots, slotsByNames[len(names)], 5)
	if err != nil {
		return err
	}
	if slots > 9 {
		return fmt.Errorf("%d slots are configured, but an IFW has at most 9", slots)
	}
	w.mover = motion.Mover{Driver: name, Slots: slots, Settle: options.Settle}
	version, err := w.ask(ctx, "WVAAAA", w.line.Short(line.Brief), func(reply string) bool {
		return strings.HasPrefix(reply, "V=") && line.Printable(reply)
	})
	if err == nil {
		w.identity += ", firmware " + strings.TrimSpace(strings.TrimPrefix(version, "V="))
	}
	return line.Optional(err)
}

func is(want string) func(string) bool {
	return func(reply string) bool { return reply == want }
}

func oneOf(first, last byte) func(string) bool {
	return func(reply string) bool { return len(reply) == 1 && reply[0] >= first && reply[0] <= last }
}

// ask sends a command and waits for a wanted reply or an error.
func (w *Wheel) ask(ctx context.Context, command string, deadline time.Time, wanted func(string) bool) (string, error) {
	if err := w.line.Send(ctx, command+terminator); err != nil {
		return "", err
	}
	var reply string
	err := w.line.Await(ctx, func(ctx context.Context) (err error) {
		reply, err = w.line.Find(ctx, deadline, func(reply string) bool { return wanted(reply) || strings.HasPrefix(reply, "ER") })
		return err
	})
	if err == nil && !wanted(reply) {
		_, code, _ := strings.Cut(reply, "=")
		meaning := cmp.Or(faults[strings.TrimSpace(code)], "an unknown fault")
		return "", fmt.Errorf("%w: %s (%.20q): check that the wheel is seated and turns freely", devices.ErrRefused, meaning, reply)
	}
	return reply, err
}

func (w *Wheel) position(ctx context.Context) (int, error) {
	reply, err := w.ask(ctx, "WFILTR", w.line.Short(line.Ordinary), oneOf('0', '9'))
	if err != nil {
		return 0, err
	}
	return strconv.Atoi(reply)
}

// Identity returns the model, and its firmware version if it gave one.
func (w *Wheel) Identity() string { return w.identity }

// Slots returns the number of slots.
func (w *Wheel) Slots() int { return w.mover.Slots }

// Move returns once the wheel says that it is at the slot, and has settled.
// The first move, and the first after a fault, begins by homing.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	return w.mover.Move(ctx, w.line, slot, func() error {
		if w.lost {
			if _, err := w.ask(ctx, "WHOME", w.line.Long(homeTime), oneOf('A', 'Z')); err != nil {
				return fmt.Errorf("homing: %w", err)
			}
		}
		_, err := w.ask(ctx, fmt.Sprintf("WGOTO%d", slot), w.line.Long(moveTime), is("*"))
		if err == nil {
			err = motion.Confirm(ctx, w.line.Short(line.Brief), slot, w.position)
		}
		w.lost = errors.Is(err, devices.ErrRefused)
		return err
	})
}

// Close returns the controller to manual control and closes the port.
func (w *Wheel) Close() error {
	return w.line.Close(func(ctx context.Context) error {
		// A moving wheel may not hear, so it is told again as it stops.
		for {
			reply, err := w.ask(ctx, "WEXITS", w.line.Short(w.exitTime()), func(reply string) bool { return reply == "END" || stopped(reply) })
			if !stopped(reply) {
				return line.Optional(err)
			}
		}
	})
}

// stopped reports whether a reply ends a move or a homing.
func stopped(reply string) bool { return reply == "*" || oneOf('A', 'Z')(reply) }

func (w *Wheel) exitTime() time.Duration {
	if w.line.Busy() {
		return 2 * line.Brief
	}
	return line.Brief
}

// Package lambda drives wheel A of the Sutter Lambda 10-2, 10-3 and 10-B controllers.
//
// The protocol is that of Sutter's manuals, with the quirks that Micro-Manager's adapters report. The 10-3 and 10-B
// report a position, though whether they sense it is not known. On a 10-2 a move rests on the controller's echo and
// its sign that it has finished.
// This driver has met no hardware.
package lambda

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/motion"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the rate of the controllers' serial ports.
const Baud = 9600

const (
	name = "lambda"

	goOnLine = "\xEE"
	goLocal  = "\xEF"
	identify = "\xFD"
	status   = "\xCC"
	finished = "\r"

	positions    = 10
	usualSpeed   = 3
	slowestSpeed = 7
	moveTime     = 10 * time.Second
	// gap is the pause that the 10-B wants between commands.
	gap = 2 * time.Millisecond
)

// noWheel matches the identity of a controller whose wheel A is not connected, or has a fault.
var noWheel = regexp.MustCompile(`WA?-(NC|ER)`)

// Options adjust the driver.
type Options struct {
	// Slots is 10 by default. Slot 1 is the controller's position 0.
	Slots int
	// Settle is the rest after a move: 100 ms by default, none if negative. Timeout is the longest wait for one.
	Settle, Timeout time.Duration
	// Speed is from 0, which suits only an empty wheel, to 7, the slowest. It is 3 by default.
	Speed *int
}

// Wheel is wheel A of a Lambda controller that is on line.
type Wheel struct {
	line     *line.Line
	mover    motion.Mover
	identity string
	speed    int
	// reports is set for a controller that gave its type, since those also give their status.
	reports bool
	// last is the last command sent.
	last string
	// overdue is set when the end of a move was not seen in time, and so may yet come.
	overdue bool
}

// Open puts the controller on line. A sound controller may answer nothing here, so a missing one shows only at the
// first move. Open owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Wheel, error) {
	w := &Wheel{line: line.New(port, options.Timeout), identity: "Sutter Lambda", speed: usualSpeed}
	if err := w.line.Exchange(ctx, func() error { return w.start(ctx, options) }); err != nil {
		_ = w.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return w, nil
}

func (w *Wheel) start(ctx context.Context, options Options) error {
	if options.Speed != nil {
		w.speed = *options.Speed
	}
	if w.speed < 0 || w.speed > slowestSpeed {
		return fmt.Errorf("the speed must be from 0 (fastest) to %d, not %d", slowestSpeed, w.speed)
	}
	slots, err := motion.Slots(options.Slots, positions, positions)
	if err != nil {
		return err
	}
	w.mover = motion.Mover{Driver: name, Slots: slots, Settle: options.Settle}
	if _, err := w.ask(ctx, goOnLine); line.Fatal(err) {
		return err
	}
	model, err := w.ask(ctx, identify)
	if model != "" && line.Printable(model) {
		w.identity += " " + model
		w.reports = true
	}
	if noWheel.MatchString(model) {
		return fmt.Errorf("%w: wheel A is not connected or has a fault (%.40q): switch off, and check its cable", devices.ErrRefused, model)
	}
	return line.Optional(err)
}

func (w *Wheel) send(ctx context.Context, command string) error {
	if err := line.Sleep(ctx, gap); err != nil {
		return err
	}
	w.last = command
	return w.line.Send(ctx, command)
}

// ask sends a special command and returns what comes between its echo and the CR.
func (w *Wheel) ask(ctx context.Context, command string) (string, error) {
	if err := w.send(ctx, command); err != nil {
		return "", err
	}
	deadline := w.line.Short(line.Brief)
	if err := w.line.SkipPast(ctx, deadline, command); err != nil {
		return "", err
	}
	reply, err := w.line.Take(ctx, deadline, throughFinished)
	return strings.TrimSuffix(reply, finished), err
}

func throughFinished(arrived []byte) int { return bytes.Index(arrived, []byte(finished)) + 1 }

// Identity returns the controller's type and configuration, if it gave them.
func (w *Wheel) Identity() string { return w.identity }

// Slots returns the number of slots.
func (w *Wheel) Slots() int { return w.mover.Slots }

// Move returns once the controller says that the move is over, and the wheel has settled.
//
// A controller may ignore a command that equals its last, even one from an earlier program.
// The same position is then asked for at the neighbouring speed, which is a different command.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	return w.mover.Move(ctx, w.line, slot, func() error {
		otherSpeed := w.speed + 1
		if otherSpeed > slowestSpeed {
			otherSpeed = w.speed - 1
		}
		first, second := moveCommand(w.speed, slot), moveCommand(otherSpeed, slot)
		if first == w.last {
			first, second = second, first
		}
		echoed, err := w.turn(ctx, first, line.Brief)
		if !echoed && !line.Fatal(err) {
			_, err = w.turn(ctx, second, line.Ordinary)
		}
		if err != nil || !w.reports {
			return err
		}
		return w.confirm(ctx, slot)
	})
}

// confirm compares a slot with the status, whose first byte has wheel A's position in its low four bits.
// Other models call themselves 10-B too, so silence is no fault.
func (w *Wheel) confirm(ctx context.Context, slot int) error {
	reply, err := w.ask(ctx, status)
	if err != nil || reply == "" {
		return line.Optional(err)
	}
	switch position := int(reply[0] & 0x0F); {
	case position >= positions:
		return fmt.Errorf("%w: it gives no position for wheel A: check the wheel's cable", devices.ErrRefused)
	case position+1 != slot:
		return fmt.Errorf("%w: the wheel is at position %d, not %d: check that it is not jammed", devices.ErrRefused, position+1, slot)
	}
	return nil
}

// moveCommand is the byte wheel × 128 + speed × 16 + position, for wheel A.
func moveCommand(speed, slot int) string {
	return string([]byte{byte(speed<<4 | (slot - 1))})
}

// turn sends a move, and waits for its echo and its end.
func (w *Wheel) turn(ctx context.Context, command string, echoTime time.Duration) (echoed bool, err error) {
	if err := w.send(ctx, command); err != nil {
		return false, err
	}
	// A 10-2 may echo the position alone.
	echoes := string([]byte{command[0], command[0] & 0x0F})
	echoDeadline, deadline := w.line.Short(echoTime), w.line.Long(moveTime)
	err = w.line.Await(ctx, func(ctx context.Context) error {
		if !echoed {
			if _, err := w.line.Take(ctx, echoDeadline, func(arrived []byte) int { return bytes.IndexAny(arrived, echoes) + 1 }); err != nil {
				return err
			}
			echoed = true
		}
		reply, err := w.line.Take(ctx, deadline, throughFinished)
		if err == nil && strings.TrimLeft(reply, echoes) != finished {
			err = line.Unexpected(reply)
		}
		if err == nil && w.overdue {
			// That may have been the end of the earlier move: wait for another, or until this one must be over.
			_, err = w.line.Take(ctx, deadline, throughFinished)
			err = line.Optional(err)
		}
		if !line.Fatal(err) {
			w.overdue = err != nil
		}
		return err
	})
	return echoed, err
}

// Close returns the controller to its keypad and closes the port.
func (w *Wheel) Close() error {
	return w.line.Close(func(ctx context.Context) error {
		_, err := w.ask(ctx, goLocal)
		return err
	})
}

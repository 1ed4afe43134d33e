// Package generic drives a home-made wheel controller whose text commands and replies are given in [Options].
//
// It has met no hardware.
package generic

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/motion"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the commonest rate of home-made controllers.
const Baud = 9600

const (
	name     = "generic"
	moveTime = 15 * time.Second
	// lull is the silence after which an expected reply needs no line end.
	lull = 300 * time.Millisecond
)

// Wheel is a home-made controller.
type Wheel struct {
	line    *line.Line
	mover   motion.Mover
	options Options
	// overdue is set when the end of a move was not seen in time, and so may yet come.
	overdue bool
}

// Open waits for the controller to start, and sends its first command. It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Wheel, error) {
	w := &Wheel{
		line:    line.New(port, options.Timeout),
		mover:   motion.Mover{Driver: name, Slots: options.Slots, Settle: options.Settle},
		options: options,
	}
	if err := options.check(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", name, err), port.Close())
	}
	if err := w.start(ctx); err != nil {
		_ = w.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return w, nil
}

func (w *Wheel) start(ctx context.Context) error {
	o := w.options
	if o.Ready != "" {
		if _, err := w.await(ctx, w.line.Long(moveTime), o.pattern(o.Ready)); err != nil {
			return fmt.Errorf("waiting for %q: %w", o.Ready, err)
		}
	}
	if err := line.Sleep(ctx, o.BootDelay); err != nil {
		return err
	}
	if o.Init == "" {
		return nil
	}
	return w.line.Exchange(ctx, func() error {
		if err := w.send(ctx, o.Init); err != nil {
			return err
		}
		if o.InitReply == "" {
			// An answer that nobody described must not be taken for the end of the first move.
			return line.Sleep(ctx, lull)
		}
		_, err := w.await(ctx, w.line.Long(moveTime), o.pattern(o.InitReply))
		return err
	})
}

func (w *Wheel) send(ctx context.Context, command string) error {
	return w.line.Send(ctx, strings.TrimSuffix(command, w.options.Terminator)+w.options.Terminator)
}

// await waits for a reply that matches, and returns the numbers in it.
func (w *Wheel) await(ctx context.Context, deadline time.Time, wanted *regexp.Regexp) ([]string, error) {
	var skipped string
	for {
		raw, err := w.line.Take(ctx, deadline, w.replyLength(wanted))
		if err != nil {
			if skipped != "" && !line.Fatal(err) {
				err = line.Unexpected(skipped)
			}
			return nil, err
		}
		reply := w.options.bare(raw)
		if fault := w.options.bare(w.options.Error); fault != "" && strings.HasPrefix(reply, fault) {
			return nil, fmt.Errorf("%w: %.60q: check the controller", devices.ErrRefused, reply)
		}
		if match := wanted.FindStringSubmatch(reply); match != nil {
			return match[1:], nil
		}
		skipped = cmp.Or(reply, skipped)
	}
}

// replyLength returns a function that finds the end of a reply: a line end, the terminator, or a lull after a wanted one.
func (w *Wheel) replyLength(wanted *regexp.Regexp) func([]byte) int {
	seen, since := 0, time.Now()
	terminator := []byte(w.options.Terminator)
	return func(arrived []byte) int {
		for i, b := range arrived {
			if b == '\r' || b == '\n' || len(terminator) > 0 && bytes.HasSuffix(arrived[:i+1], terminator) {
				return i + 1
			}
		}
		if len(arrived) != seen {
			seen, since = len(arrived), time.Now()
		}
		if time.Since(since) > lull && wanted.MatchString(w.options.bare(string(arrived))) {
			return seen
		}
		return 0
	}
}

func (w *Wheel) position(ctx context.Context) (int, error) {
	if err := w.send(ctx, w.options.Position); err != nil {
		return 0, err
	}
	// A controller that sends nothing at the end of a move may well be deaf until then.
	deadline, wanted := w.line.Long(moveTime), w.options.pattern(cmp.Or(w.options.PositionReply, placeholder))
	var numbers []string
	err := w.line.Await(ctx, func(ctx context.Context) (err error) {
		numbers, err = w.await(ctx, deadline, wanted)
		return err
	})
	if err != nil {
		return 0, err
	}
	if len(numbers) == 0 {
		return 0, errors.New("the terminator leaves no {slot} in position_reply")
	}
	return strconv.Atoi(numbers[0])
}

// Identity says what kind of controller this is.
func (*Wheel) Identity() string { return "home-made wheel controller" }

// Slots returns the number of slots.
func (w *Wheel) Slots() int { return w.mover.Slots }

// Move returns once the controller has confirmed the move in every way that it can, and the wheel has settled.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	number := slot
	if first := w.options.FirstSlot; first != nil {
		number += *first - 1
	}
	return w.mover.Move(ctx, w.line, slot, func() error { return w.turn(ctx, number) })
}

func (w *Wheel) turn(ctx context.Context, number int) error {
	o := w.options
	fill := strings.NewReplacer(placeholder, strconv.Itoa(number)).Replace
	if err := w.send(ctx, fill(o.Move)); err != nil {
		return err
	}
	deadline := w.line.Long(moveTime)
	if o.Done != "" {
		if err := w.awaitDone(ctx, deadline, o.pattern(fill(o.Done))); err != nil {
			return fmt.Errorf("waiting for %q: %w", fill(o.Done), err)
		}
	}
	if o.Position == "" {
		return nil
	}
	return motion.Confirm(ctx, deadline, number, w.position)
}

// awaitDone waits for the end of a move. If an earlier one is overdue, the first reply may be its,
// so the wait goes on until a second or the deadline.
func (w *Wheel) awaitDone(ctx context.Context, deadline time.Time, done *regexp.Regexp) error {
	seen := false
	return w.line.Await(ctx, func(ctx context.Context) error {
		for {
			_, err := w.await(ctx, deadline, done)
			switch {
			case line.Fatal(err), errors.Is(err, devices.ErrRefused):
				return err
			case err != nil && !seen:
				w.overdue = true
				return err
			case seen || !w.overdue:
				w.overdue = false
				return nil
			}
			seen = true
		}
	})
}

// Close sends the last command, if there is one, and closes the port.
func (w *Wheel) Close() error {
	if w.options.Exit == "" {
		return w.line.Close(nil)
	}
	return w.line.Close(func(ctx context.Context) error { return w.send(ctx, w.options.Exit) })
}

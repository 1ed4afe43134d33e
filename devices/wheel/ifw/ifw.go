// Package ifw drives the Optec IFW filter wheel.
//
// The protocol is that of Optec's IFW-Serial.md and its Python driver, with the spelling of commands that INDI uses.
// INDI and INDIGO disagree on line ends and on how errors are spelt, and both forms are accepted.
// This driver has met no hardware.
package ifw

import (
	"bytes"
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
	moveTime   = 35 * time.Second // Optec allows 30 s
	homeTime   = 40 * time.Second
	// greetings is how often serial mode is asked for, since a controller that is busy misses the command.
	greetings = 3
)

var faults = map[string]string{
	"1": "homing did not reach position 1 in time",
	"2": "bad pulse on the SBIG input",
	"3": "the wheel's ID was not recognised",
	"4": "the wheel is stuck",
	"5": "there is no such position",
	"6": "the wheel is slipping",
	"7": "this wheel has no such position",
	"8": "there is no 12 V supply",
}

// Options adjust the driver.
type Options struct {
	// Slots is by default what the wheel says.
	Slots int
	// Settle is the rest after a move: 100 ms by default, none if negative. Timeout is the longest wait for one.
	Settle, Timeout time.Duration
}

// Wheel is an IFW in serial mode.
type Wheel struct {
	line     *line.Line
	mover    motion.Mover
	identity string
	// lost is set while the count of positions cannot be trusted, after the wheel stuck or slipped.
	lost bool
}

// Open puts the controller in serial mode and homes the wheel, which identifies it. It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Wheel, error) {
	w := &Wheel{line: line.New(port, options.Timeout), identity: "Optec IFW"}
	if err := w.line.Exchange(ctx, func() error { return w.start(ctx, options) }); err != nil {
		_ = w.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return w, nil
}

func (w *Wheel) start(ctx context.Context, options Options) error {
	if err := w.enterSerialMode(ctx); err != nil {
		return err
	}
	version, err := w.ask(ctx, "WVAAAA", w.line.Short(line.Brief), func(reply string) bool {
		return strings.HasPrefix(reply, "V=") && line.Printable(reply)
	})
	if line.Fatal(err) {
		return err
	}
	firmware := strings.TrimSpace(strings.TrimPrefix(version, "V="))
	if firmware != "" {
		w.identity += ", firmware " + firmware
	}
	letter, err := w.home(ctx)
	if err != nil {
		return err
	}
	w.identity += ", wheel " + letter
	named, err := w.countNames(ctx)
	if err != nil {
		return err
	}
	has := cmp.Or(named, slotsOfWheel(letter, firmware))
	if has == 0 && (options.Slots == 0 || options.Slots > 9) {
		return fmt.Errorf("%w: the size of wheel %s is not known: configure its number of slots, at most 9", devices.ErrBadReply, letter)
	}
	slots, err := motion.Slots(options.Slots, has, has)
	w.mover = motion.Mover{Driver: name, Slots: slots, Settle: options.Settle}
	return err
}

func (w *Wheel) enterSerialMode(ctx context.Context) (err error) {
	for range greetings {
		_, err = w.ask(ctx, "WSMODE", w.line.Short(2*line.Brief), is("!"))
		if err == nil || line.Fatal(err) {
			break
		}
	}
	return err
}

// home turns the wheel to slot 1, loads its names and returns its letter.
func (w *Wheel) home(ctx context.Context) (string, error) {
	letter, err := w.ask(ctx, "WHOME", w.line.Long(homeTime), oneOf('A', 'Z'))
	if err != nil {
		return "", fmt.Errorf("homing: %w", err)
	}
	return letter, nil
}

// countNames returns how many filter names the wheel has, or 0 if they did not come whole.
// Each has 8 characters, padded with spaces or NULs, and may start like an error.
func (w *Wheel) countNames(ctx context.Context) (int, error) {
	const nameLength, fewest, most = 8, 5, 9
	if err := w.line.Send(ctx, "WREAD"+terminator); err != nil {
		return 0, err
	}
	reply, err := w.line.Take(ctx, w.line.Short(line.Brief), func(arrived []byte) int {
		names := bytes.TrimLeft(arrived, terminator)
		if end := bytes.IndexAny(names, terminator); end >= 0 {
			return len(arrived) - len(names) + end
		}
		return 0
	})
	length := len(strings.TrimLeft(reply, terminator))
	if length%nameLength != 0 || length < fewest*nameLength || length > most*nameLength {
		return 0, line.Optional(err)
	}
	return length / nameLength, nil
}

// slotsOfWheel returns the size that a letter stands for, or 0. Firmware 3 is the IFW3's, whose wheels differ.
func slotsOfWheel(letter, firmware string) int {
	sizes := map[string]int{"ABCDE": 5, "FGH": 8, "IJK": 7}
	if strings.HasPrefix(firmware, "3.") {
		sizes = map[string]int{"AB": 9, "CDE": 6, "FGH": 5}
	}
	for letters, slots := range sizes {
		if strings.Contains(letters, letter) {
			return slots
		}
	}
	return 0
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
		return "", fmt.Errorf("%w: %s (%.20q): check the supply, and that the wheel is seated and turns freely", devices.ErrRefused, meaning, reply)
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
// The first move after a fault begins by homing.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	return w.mover.Move(ctx, w.line, slot, func() error {
		if w.lost {
			if _, err := w.home(ctx); err != nil {
				return err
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

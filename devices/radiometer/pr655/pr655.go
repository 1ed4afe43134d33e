// Package pr655 drives the Photo Research PR-655 and PR-670 spectroradiometers.
//
// The protocol is that of the PR-655/670 User Manual, with the pacing that Psychtoolbox and PsychoPy use.
// No way is known to stop a measurement. This driver has met no hardware.
package pr655

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/reading"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the instrument's rate.
const Baud = 9600

const (
	name = "pr655"
	// pace is the time between the characters of a command.
	pace        = 50 * time.Millisecond
	quitTime    = 500 * time.Millisecond
	clearTime   = 200 * time.Millisecond
	measureTime = 5 * time.Minute
)

var faults = map[int]string{
	-1:    "the source is unsteady: let it warm up, or change the sync setting",
	-2:    "overload: dim the light",
	-3:    "cannot synchronise: change the sync setting",
	-4:    "adaptive mode fault: set an exposure on the instrument",
	-8:    "too little light: remove the lens cap, or add light",
	-9:    "sync fault: change the sync setting",
	-10:   "automatic sync failed: change the sync setting",
	-12:   "adaptive exposure timed out: add light",
	-1000: "unknown command: check that the driver is the right one",
}

// Options adjust the driver.
type Options struct {
	// Timeout is the longest wait for a measurement: 5 minutes by default.
	Timeout time.Duration
}

// Radiometer is a PR-655 or PR-670 in remote mode.
type Radiometer struct {
	line     *line.Line
	identity string
	// fault is how the last measurement failed.
	fault error
}

// Open puts the instrument in remote mode and metric units. It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Radiometer, error) {
	r := &Radiometer{line: line.New(port, options.Timeout)}
	if err := r.line.Exchange(ctx, func() error { return r.start(ctx) }); err != nil {
		_ = r.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, line.Advise(err, "on the instrument, turn off power saving and PR-650 mode"))
	}
	return r, nil
}

func (r *Radiometer) start(ctx context.Context) error {
	if err := r.enterRemote(ctx); err != nil {
		return err
	}
	model, err := r.describe(ctx, "D111")
	if err != nil {
		return err
	}
	r.identity = "Photo Research " + cmp.Or(model, "PR-655/670")
	number, err := r.describe(ctx, "D110")
	if number != "" {
		r.identity += ", serial number " + number
	}
	return err
}

// enterRemote quits remote mode first, because an instrument that is in it does not answer PHOTO.
// Whatever comes before the greeting belongs to an earlier command.
func (r *Radiometer) enterRemote(ctx context.Context) error {
	if err := r.line.Send(ctx, "Q"); err != nil {
		return err
	}
	if err := line.Sleep(ctx, quitTime); err != nil {
		return err
	}
	if err := r.send(ctx, "PHOTO"); err != nil {
		return err
	}
	if err := r.line.SkipPast(ctx, r.line.Short(2*line.Ordinary), "REMOTE MODE"); err != nil {
		return err
	}
	_, err := r.ask(ctx, "SU1", line.Ordinary)
	return err
}

// describe returns the text of an optional query, or "".
func (r *Radiometer) describe(ctx context.Context, command string) (string, error) {
	fields, err := r.ask(ctx, command, line.Brief)
	if errors.Is(err, devices.ErrRefused) {
		err = r.clearError(ctx)
	}
	return strings.Join(fields, " "), line.Optional(err)
}

// clearError has no reply to wait for, but its echo must not be taken for the next command's reply.
func (r *Radiometer) clearError(ctx context.Context) error {
	if err := r.send(ctx, "C\r"); err != nil {
		return err
	}
	_, err := r.line.Find(ctx, r.line.Short(clearTime), func(string) bool { return false })
	return line.Optional(err)
}

// send writes a character at a time. Once begun it finishes, so that no half command is left in the instrument.
func (r *Radiometer) send(ctx context.Context, command string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, character := range command {
		time.Sleep(pace)
		if err := r.line.Send(context.WithoutCancel(ctx), string(character)); err != nil {
			return err
		}
	}
	return nil
}

func (r *Radiometer) ask(ctx context.Context, command string, wait time.Duration) ([]string, error) {
	if err := r.send(ctx, command+"\r"); err != nil {
		return nil, err
	}
	return r.reply(ctx, r.line.Short(wait), command)
}

// reply returns the fields that follow a status of zero. It passes over the command's echo, which may be on.
func (r *Radiometer) reply(ctx context.Context, deadline time.Time, command string) ([]string, error) {
	reply, err := r.line.Find(ctx, deadline, func(reply string) bool { return reply != command })
	if err != nil {
		return nil, err
	}
	fields := reading.Fields(strings.TrimPrefix(reply, command))
	status, err := strconv.Atoi(fields[0])
	if err != nil || !line.Printable(reply) {
		return nil, line.Unexpected(reply)
	}
	if status != 0 {
		return nil, fmt.Errorf("%w: %d: %s", devices.ErrRefused, status, cmp.Or(faults[status], "look the code up in the instrument's manual"))
	}
	return fields[1:], nil
}

// Identity returns the model and serial number, if the instrument gave them.
func (r *Radiometer) Identity() string { return r.identity }

// Measure returns the spectral radiance, in W/(sr m² nm), from 380 to 780 nm in steps of 4 nm, or 2 nm on a PR-670.
func (r *Radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	return reading.Measure(ctx, r.line, name, func(ctx context.Context) (spectrum colorimetry.Spectrum, err error) {
		if err := r.recover(ctx); err != nil {
			return colorimetry.Spectrum{}, err
		}
		spectrum, r.fault = r.measure(ctx)
		return spectrum, r.fault
	})
}

// recover clears the instrument's error. After any other fault an old spectrum may still come, and would look
// like a new one, so remote mode is entered afresh: its greeting parts old replies from new.
func (r *Radiometer) recover(ctx context.Context) error {
	switch {
	case r.fault == nil:
		return nil
	case errors.Is(r.fault, devices.ErrRefused):
		return r.clearError(ctx)
	}
	return r.enterRemote(ctx)
}

func (r *Radiometer) measure(ctx context.Context) (colorimetry.Spectrum, error) {
	if err := r.send(ctx, "M5\r"); err != nil {
		return colorimetry.Spectrum{}, err
	}
	deadline := r.line.Long(measureTime)
	var header []string
	err := r.line.Await(ctx, func(ctx context.Context) (err error) {
		header, err = r.reply(ctx, deadline, "M5")
		return err
	})
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	spectrum, err := r.readSpectrum(ctx)
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	return spectrum, checkHeader(header, spectrum)
}

// readSpectrum reads "nm,value" lines. Nothing marks the end but the last wavelength; the second gives the step.
func (r *Radiometer) readSpectrum(ctx context.Context) (colorimetry.Spectrum, error) {
	var values []float64
	for step := 4.0; ; {
		nm, value, err := r.readPoint(ctx)
		if err != nil {
			return colorimetry.Spectrum{}, fmt.Errorf("the spectrum ends after %d values: %w", len(values), err)
		}
		if len(values) == 1 && nm == reading.First+2 {
			step = 2
		}
		if want := reading.First + step*float64(len(values)); nm != want {
			return colorimetry.Spectrum{}, fmt.Errorf("%w: the spectrum has %g nm where %g nm belongs", devices.ErrBadReply, nm, want)
		}
		if values = append(values, value); nm == reading.Last {
			return reading.Spectrum(values, step)
		}
	}
}

func (r *Radiometer) readPoint(ctx context.Context) (nm, value float64, err error) {
	reply, err := r.line.Line(ctx, r.line.Short(line.Ordinary))
	if err != nil {
		return 0, 0, err
	}
	fields := reading.Fields(reply)
	if len(fields) != 2 {
		return 0, 0, line.Unexpected(reply)
	}
	if nm, err = reading.Number(fields[0]); err != nil {
		return 0, 0, err
	}
	value, err = reading.Number(fields[1])
	return nm, value, err
}

// Close leaves remote mode and closes the port.
func (r *Radiometer) Close() error {
	return r.line.Close(func(ctx context.Context) error { return r.line.Send(ctx, "Q") })
}

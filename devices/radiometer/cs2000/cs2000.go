// Package cs2000 drives the Konica Minolta CS-2000 and CS-2000A spectroradiometers.
//
// The protocol is that of two open drivers, colour-science/colour-specio and fglichttechnik/KonicaMinolta-CS2000-MATLAB.
// They show no way to stop a measurement. This driver has met no hardware.
package cs2000

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/konica"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/reading"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the instrument's rate.
const Baud = 115200

const (
	name     = "cs2000"
	askAgain = 200 * time.Millisecond
)

var blockLengths = []int{100, 100, 100, 101}

var errMeasuring = fmt.Errorf("%w: ER02: it is still measuring: wait until it has finished", devices.ErrRefused)

// errRejected is a command that was not understood. One open driver finds that a busy instrument answers so too.
var errRejected = errors.New("the command was rejected: check that the driver is the right one")

var faults = map[string]string{
	"ER10": "too bright: dim the light, or use a smaller angle or an ND filter",
	"ER51": "temperature fault: let the instrument reach room temperature",
	"ER52": "temperature fault: let the instrument reach room temperature",
	"ER71": "cannot synchronise: check the sync setting and signal",
	"ER83": "measuring area fault: check the angle selector",
}

// Options adjust the driver.
type Options struct {
	// Timeout is the longest wait for a reply. By default it follows the time that the instrument announces.
	Timeout time.Duration
}

// Radiometer is a CS-2000 in remote mode.
type Radiometer struct {
	link     konica.Link
	identity string
}

// Open puts the instrument in remote mode. It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Radiometer, error) {
	r := &Radiometer{
		link:     konica.Link{Line: line.New(port, options.Timeout), OK: "OK00", Fault: fault},
		identity: "Konica Minolta CS-2000",
	}
	if err := r.link.Exchange(ctx, func() error { return r.start(ctx) }); err != nil {
		_ = r.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return r, nil
}

func (r *Radiometer) start(ctx context.Context) error {
	if err := r.insist(ctx, "RMTS,1", line.Ordinary); err != nil {
		return err
	}
	return line.Optional(r.link.Exchange(ctx, func() error {
		fields, err := r.link.Query(ctx, "IDDR", line.Brief)
		if len(fields) > 0 {
			r.identity = "Konica Minolta " + strings.Join(fields, ", ")
		}
		return err
	}))
}

// insist sends a command that is answered without data, until the instrument is free to take it.
func (r *Radiometer) insist(ctx context.Context, command string, wait time.Duration) error {
	return r.whileBusy(ctx, wait, func() error {
		_, err := r.link.Ask(ctx, command, wait)
		return err
	})
}

// whileBusy repeats an exchange for as long as the instrument is busy, up to the given time.
func (r *Radiometer) whileBusy(ctx context.Context, wait time.Duration, exchange func() error) error {
	for deadline := r.link.Short(wait); ; {
		err := exchange()
		busy := errors.Is(err, errMeasuring) || errors.Is(err, errRejected)
		if !busy || time.Now().After(deadline) {
			return err
		}
		if err := line.Sleep(ctx, askAgain); err != nil {
			return err
		}
	}
}

func fault(status string) error {
	switch {
	case status == "ER02":
		return errMeasuring
	case status == "ER00", status == "ER17":
		return fmt.Errorf("%w: %s: %w", devices.ErrRefused, status, errRejected)
	case strings.HasPrefix(status, "ER"):
		return fmt.Errorf("%w: %.20s: %s", devices.ErrRefused, status, cmp.Or(faults[status], "look the code up in the instrument's manual"))
	}
	return line.Unexpected(status)
}

// Identity returns the instrument's own description, if it gave one.
func (r *Radiometer) Identity() string { return r.identity }

// Measure returns the spectral radiance, in W/(sr m² nm), from 380 to 780 nm in steps of 1 nm.
func (r *Radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	return reading.Measure(ctx, r.link.Line, name, r.measure)
}

func (r *Radiometer) measure(ctx context.Context) (colorimetry.Spectrum, error) {
	if err := r.whileBusy(ctx, line.Ordinary, func() error { return r.link.Expose(ctx, "MEAS,1") }); err != nil {
		return colorimetry.Spectrum{}, err
	}
	var values []float64
	for i, length := range blockLengths {
		block, err := r.readBlock(ctx, i+1, length)
		if err != nil {
			return colorimetry.Spectrum{}, fmt.Errorf("block %d of the spectrum: %w", i+1, err)
		}
		values = append(values, block...)
	}
	return reading.Spectrum(values, 1)
}

// readBlock asks for hexadecimal floats, which keep every digit and show a lost character.
func (r *Radiometer) readBlock(ctx context.Context, block, length int) ([]float64, error) {
	var fields []string
	err := r.whileBusy(ctx, line.Ordinary, func() (err error) {
		fields, err = r.link.Query(ctx, fmt.Sprintf("MEDR,1,1,%d", block), line.Ordinary)
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(fields) != length {
		return nil, fmt.Errorf("%w: %d values, not %d", devices.ErrBadReply, len(fields), length)
	}
	values := make([]float64, length)
	for i, field := range fields {
		bits, err := strconv.ParseUint(field, 16, 32)
		if err != nil || len(field) != 8 {
			return nil, line.Unexpected(field)
		}
		values[i] = float64(math.Float32frombits(uint32(bits)))
	}
	return values, nil
}

// Close leaves remote mode and closes the port. It is an error if a measurement keeps the instrument in remote mode.
func (r *Radiometer) Close() error {
	return r.link.Close(func(ctx context.Context) error {
		err := r.insist(ctx, "RMTS,0", 2*line.Brief)
		if err == nil && r.link.Busy() {
			// That success may have been the end of the cancelled measurement.
			err = r.insist(ctx, "RMTS,0", line.Brief)
		}
		if errors.Is(err, errMeasuring) {
			return fmt.Errorf("%s: leaving remote mode: %w", name, err)
		}
		return line.Optional(err)
	})
}

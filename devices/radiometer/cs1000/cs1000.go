// Package cs1000 drives the Konica Minolta CS-1000 spectroradiometer.
//
// The protocol is that of two open drivers, ifarup/cs1000 and gkhtnk/MesCol; the maker's manual was not found.
// Neither states the units, so a spectrum is checked against the instrument's own luminance.
// This driver has met no hardware.
package cs1000

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/konica"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/reading"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the usual rate. The instrument can also be set to 4800 or 9600.
const Baud = 19200

const (
	name           = "cs1000"
	spectrumBlocks = 15
	spectrumValues = 401
)

// Options adjust the driver.
type Options struct {
	// Timeout is the longest wait for a reply. By default it follows the integration time that the instrument announces.
	Timeout time.Duration
}

// Radiometer is a CS-1000 in remote mode.
type Radiometer struct {
	link konica.Link
	// measuring is set from the start of a measurement until its end is seen.
	measuring bool
}

// Open puts the instrument in remote mode. It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Radiometer, error) {
	r := &Radiometer{link: konica.Link{Line: line.New(port, options.Timeout), OK: "OK", Fault: fault}}
	err := r.link.Exchange(ctx, func() error {
		_, err := r.link.Ask(ctx, "RMT,1", line.Ordinary)
		return err
	})
	if err != nil {
		_ = r.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return r, nil
}

func fault(status string) error {
	return fmt.Errorf("%w: %.40q: look the code up in the instrument's manual", devices.ErrRefused, status)
}

// Identity returns the model's name: no command is known that asks for more.
func (*Radiometer) Identity() string { return "Konica Minolta CS-1000" }

// Measure returns the spectral radiance, in W/(sr m² nm), from 380 to 780 nm in steps of 1 nm.
func (r *Radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	return reading.Measure(ctx, r.link.Line, name, r.measure)
}

func (r *Radiometer) measure(ctx context.Context) (colorimetry.Spectrum, error) {
	err := r.link.Expose(ctx, "MES,1")
	r.measuring = err != nil && !errors.Is(err, devices.ErrRefused)
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	spectrum, err := r.readSpectrum(ctx)
	if err != nil {
		return colorimetry.Spectrum{}, err
	}
	return spectrum, r.checkLuminance(ctx, spectrum)
}

func (r *Radiometer) readSpectrum(ctx context.Context) (colorimetry.Spectrum, error) {
	if _, err := r.link.Ask(ctx, "BDR,0,0,0", line.Ordinary); err != nil {
		return colorimetry.Spectrum{}, err
	}
	var values []float64
	for block := 0; block < spectrumBlocks && len(values) < spectrumValues; block++ {
		fields, err := r.nextBlock(ctx, line.Ordinary)
		if err != nil {
			return colorimetry.Spectrum{}, fmt.Errorf("after %d of the spectrum's %d values: %w", len(values), spectrumValues, err)
		}
		for _, field := range fields {
			value, err := reading.Number(field)
			if err != nil {
				return colorimetry.Spectrum{}, fmt.Errorf("after %d of the spectrum's %d values: %w", len(values), spectrumValues, err)
			}
			values = append(values, value)
		}
	}
	return reading.Spectrum(values, 1)
}

func (r *Radiometer) nextBlock(ctx context.Context, wait time.Duration) ([]string, error) {
	if err := r.link.Send(ctx, "&\n"); err != nil {
		return nil, err
	}
	block, err := r.link.Line.Line(ctx, r.link.Short(wait))
	return reading.Fields(block), err
}

// checkLuminance compares the spectrum with the instrument's Y, if it will give one.
func (r *Radiometer) checkLuminance(ctx context.Context, spectrum colorimetry.Spectrum) error {
	var reported float64
	err := r.link.Exchange(ctx, func() (err error) {
		reported, err = r.readLuminance(ctx)
		return err
	})
	if err != nil {
		return line.Optional(err)
	}
	return reading.CheckLuminance(spectrum, reported)
}

// readLuminance returns Y from the colorimetric block: Le, Lv, X, Y, Z and so on.
func (r *Radiometer) readLuminance(ctx context.Context) (float64, error) {
	const fieldY = 3
	if _, err := r.link.Ask(ctx, "BDR,1,0,0", 2*line.Brief); err != nil {
		return 0, err
	}
	fields, err := r.nextBlock(ctx, 2*line.Brief)
	if err != nil {
		return 0, err
	}
	if len(fields) <= fieldY {
		return 0, line.Unexpected(fields[0])
	}
	return reading.Number(fields[fieldY])
}

// Close stops any measurement, leaves remote mode and closes the port.
func (r *Radiometer) Close() error {
	return r.link.Close(func(ctx context.Context) error {
		if r.measuring {
			// How many lines answer a stop is not known, so whatever comes is passed over.
			if err := r.link.Send(ctx, "MES,0\n"); err != nil {
				return err
			}
			if _, err := r.link.Find(ctx, r.link.Short(line.Brief/2), func(string) bool { return false }); line.Fatal(err) {
				return err
			}
		}
		_, err := r.link.Ask(ctx, "RMT,0", line.Brief)
		return line.Optional(err)
	})
}

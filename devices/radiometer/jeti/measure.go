package jeti

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/reading"
)

const (
	// measureTime has a margin on the 240 s that other drivers allow.
	measureTime = 5 * time.Minute
	mostFetches = 5
	// mostHeaderLines is how many lines of text may come before a spectrum.
	mostHeaderLines = 4
)

// Measure returns the spectral radiance, in W/(sr m² nm), from 380 to 780 nm in steps of 1 nm.
func (r *Radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	return reading.Measure(ctx, r.link.Line, name, r.measure)
}

func (r *Radiometer) measure(ctx context.Context) (colorimetry.Spectrum, error) {
	if err := r.begin(ctx); err != nil {
		return colorimetry.Spectrum{}, err
	}
	deadline := r.link.Long(measureTime)
	if err := r.link.Await(ctx, func(ctx context.Context) error { return r.link.awaitSign(ctx, deadline, finished) }); err != nil {
		return colorimetry.Spectrum{}, err
	}
	luminance, luminanceErr := r.readLuminance(ctx)
	// Old firmware refuses to give it.
	if err := unlessRefused(luminanceErr); err != nil {
		return colorimetry.Spectrum{}, err
	}
	spectrum, err := r.readSpectrum(ctx)
	if err != nil || luminanceErr != nil {
		return spectrum, err
	}
	return spectrum, reading.CheckLuminance(spectrum, luminance)
}

// begin starts a measurement. The laser and the diffuser are seen to each time, since both can be changed by hand.
func (r *Radiometer) begin(ctx context.Context) error {
	if r.spectraval {
		return r.setAll(ctx, "contr:laser 0", "para:aver 1", "para:form 0", "meas:refer")
	}
	head, err := r.link.query(ctx, "contr:mhead?")
	switch {
	case err != nil:
		return err
	case head == "1":
		return fmt.Errorf("%w: the diffuser is on, so it would measure irradiance: take it off", devices.ErrRefused)
	case head != "0":
		return line.Unexpected(head)
	}
	return r.setAll(ctx, "contr:laser 0", "conf:aver 1", "init")
}

func (r *Radiometer) readLuminance(ctx context.Context) (float64, error) {
	if r.spectraval {
		reply, err := r.link.query(ctx, "calc:PHOTOmetric")
		if err != nil {
			return 0, err
		}
		return reading.Number(reply)
	}
	if err := r.link.send(ctx, "fetch:XYZ"); err != nil {
		return 0, err
	}
	var xyz [3]string
	for i := range xyz {
		var err error
		if xyz[i], err = r.link.text(ctx, r.link.Short(line.Ordinary)); err != nil {
			return 0, err
		}
	}
	return reading.Number(withoutLabel(xyz[1]))
}

// readSpectrum fetches the spectrum until it has come twice alike. Bytes can be lost on the way, and a value that
// lacks a digit is still a number.
func (r *Radiometer) readSpectrum(ctx context.Context) (colorimetry.Spectrum, error) {
	command := "fetch:sprad 7"
	if r.spectraval {
		command = "calc:sprad"
		if err := r.link.set(ctx, "para:form 2"); err != nil {
			return colorimetry.Spectrum{}, err
		}
	}
	var fetched [][]float64
	failure := fmt.Errorf("%w: the spectrum never came twice alike", devices.ErrBadReply)
	for range mostFetches {
		var values []float64
		err := r.link.Exchange(ctx, func() (err error) {
			values, err = r.fetch(ctx, command)
			return err
		})
		switch {
		case errors.Is(err, devices.ErrBadReply):
			failure = err
		case err != nil:
			return colorimetry.Spectrum{}, err
		case slices.ContainsFunc(fetched, func(earlier []float64) bool { return slices.Equal(earlier, values) }):
			return reading.Spectrum(values, 1)
		default:
			fetched = append(fetched, values)
		}
	}
	return colorimetry.Spectrum{}, failure
}

// fetch reads a line for each wavelength, after any header.
func (r *Radiometer) fetch(ctx context.Context, command string) ([]float64, error) {
	if err := r.link.send(ctx, command); err != nil {
		return nil, err
	}
	var values []float64
	for lines := 0; len(values) <= reading.Last-reading.First; lines++ {
		reply, err := r.link.text(ctx, r.link.Short(line.Ordinary))
		if errors.Is(err, devices.ErrNoReply) && len(values) > 0 {
			err = devices.ErrBadReply
		}
		if err != nil {
			return nil, fmt.Errorf("the spectrum ends after %d values: %w", len(values), err)
		}
		nm, value, err := parsePoint(reply)
		if err != nil && len(values) == 0 && lines < mostHeaderLines {
			continue
		}
		if err != nil {
			return nil, err
		}
		if want := float64(reading.First + len(values)); nm != want {
			return nil, fmt.Errorf("%w: the spectrum has %g nm where %g nm belongs", devices.ErrBadReply, nm, want)
		}
		values = append(values, value)
	}
	return values, nil
}

func parsePoint(reply string) (nm, value float64, err error) {
	fields := strings.Fields(reply)
	if len(fields) != 2 {
		return 0, 0, line.Unexpected(reply)
	}
	if nm, err = reading.Number(fields[0]); err != nil {
		return 0, 0, err
	}
	value, err = reading.Number(fields[1])
	return nm, value, err
}

// Package jeti drives JETI's specbos 1201 and 1211 and spectraval 1501 and 1511 spectroradiometers, and the CRS SpectroCAL.
//
// The protocol's facts are from ArgyllCMS 2.3.1 and from PsychoPy's SpectroCAL driver; the maker's manual was not read.
// The driver gives the same spectrum as Argyll's spotread on one simulated instrument, and has met no hardware.
package jeti

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/serial"
)

// Baud is the usual rate.
const Baud = 921600

// Bauds returns the rates that an instrument may be set to, the usual one first.
func Bauds() []int { return []int{Baud, 115200, 38400} }

const name = "jeti"

// Options adjust the driver.
type Options struct {
	// Timeout is the longest wait for a measurement: 5 minutes by default.
	Timeout time.Duration
}

// Radiometer is a specbos or a spectraval.
type Radiometer struct {
	link       link
	spectraval bool
	identity   string
	// remote is set once a 1511, which has a display, is under remote control.
	remote bool
	// sync is empty unless it was set.
	sync devices.Sync
}

// Open sets the instrument up for radiance with an adaptive exposure. It saves nothing in the instrument.
// It owns the port, and closes it on failure.
func Open(ctx context.Context, port serial.Port, options Options) (*Radiometer, error) {
	r := &Radiometer{link: link{line.New(port, options.Timeout)}}
	if err := r.link.Exchange(ctx, func() error { return r.start(ctx) }); err != nil {
		_ = r.Close() // The first error is the one that explains.
		return nil, line.OpenError(name, err)
	}
	return r, nil
}

func (r *Radiometer) start(ctx context.Context) error {
	if err := r.identify(ctx); err != nil {
		return err
	}
	if r.spectraval {
		return r.setAll(ctx, "para:calibn 0", "para:tint 0", "para:maxtint 1000", "para:maxaver 3", "para:form 0", "para:wran 380 780 1")
	}
	if err := r.setAll(ctx, "conf:default", "para:calibn 0", "para:expo 1"); err != nil {
		return err
	}
	// The firmware of old 1201s has no such limit.
	if err := unlessRefused(r.link.set(ctx, "conf:maxtin 3000")); err != nil {
		return err
	}
	return r.setAll(ctx, "conf:func 6", "conf:form 4", "conf:wran 380 780 1")
}

func (r *Radiometer) identify(ctx context.Context) error {
	if err := r.link.send(ctx, "idn?"); err != nil {
		return err
	}
	reply, err := r.link.text(ctx, r.link.Short(line.Ordinary))
	if err != nil {
		return err
	}
	switch {
	case strings.HasPrefix(reply, "SB05"):
		r.identity = "JETI specbos 1201"
	case strings.HasPrefix(reply, "JETI_SB1211"):
		r.identity = "JETI specbos 1211"
	case strings.HasPrefix(reply, "JETI_SDCM3"), strings.Contains(reply, "DCM3_JETI"), strings.Contains(reply, "PECFIRM_JETI_1501"):
		r.spectraval = true
		if err := r.identifySpectraval(ctx); err != nil {
			return err
		}
	default:
		return line.Unexpected(reply)
	}
	number, err := r.link.query(ctx, "para:spnum?")
	if err == nil && line.Printable(number) {
		r.identity += ", serial number " + number
	}
	return unlessRefused(err)
}

func (r *Radiometer) identifySpectraval(ctx context.Context) error {
	r.identity = "JETI spectraval 1501"
	display, err := r.link.query(ctx, "conf:dispen?")
	if err != nil || display == "0" {
		return unlessRefused(err)
	}
	r.identity = "JETI spectraval 1511"
	r.remote = true
	return line.Optional(r.link.set(ctx, "REMOTE 1"))
}

func (r *Radiometer) setAll(ctx context.Context, commands ...string) error {
	for _, command := range commands {
		if err := r.link.set(ctx, command); err != nil {
			return err
		}
	}
	return nil
}

func unlessRefused(err error) error {
	if errors.Is(err, devices.ErrRefused) {
		return nil
	}
	return err
}

// Identity returns the model, and its serial number if it gave one.
func (r *Radiometer) Identity() string { return r.identity }

// SetSync sets no sync, or a frequency.
func (r *Radiometer) SetSync(ctx context.Context, sync devices.Sync) error {
	var commands []string
	switch {
	case sync.Mode == devices.SyncNone && r.spectraval:
		commands = []string{"para:syncmod 0"}
	case sync.Mode == devices.SyncNone:
		commands = []string{"conf:cycmod 0"}
	case sync.Mode != devices.SyncFrequency || !(sync.Hertz > 0):
		return fmt.Errorf("%s: sync cannot be %v: choose none or a frequency", name, sync)
	case r.spectraval:
		commands = []string{"para:syncmod 1", fmt.Sprintf("para:syncfreq %f", sync.Hertz)}
	default:
		commands = []string{"conf:cycmod 1", fmt.Sprintf("conf:cyctim %f", 1e6/sync.Hertz)} // in µs
	}
	if err := r.link.Exchange(ctx, func() error { return r.setAll(ctx, commands...) }); err != nil {
		return fmt.Errorf("%s: setting sync to %v: %w", name, sync, err)
	}
	r.sync = sync
	return nil
}

// Conditions returns those that the driver has set or checked.
func (r *Radiometer) Conditions(context.Context) (string, error) {
	conditions := "adaptive exposure, no averaging, laser off"
	if !r.spectraval {
		conditions += ", no diffuser"
	}
	if r.sync.Mode == "" {
		return conditions + ", sync not set", nil
	}
	return conditions + ", sync " + r.sync.String(), nil
}

// Close aborts any measurement, and closes the port.
func (r *Radiometer) Close() error {
	return r.link.Close(func(ctx context.Context) error {
		if r.link.Busy() {
			if err := r.link.Send(ctx, abort); err != nil {
				return err
			}
		}
		if r.remote {
			return r.link.send(ctx, "REMOTE 0") // inferred: no source leaves remote control
		}
		return nil
	})
}

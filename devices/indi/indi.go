// Package indi drives any INDI camera or filter wheel, through a server or through one driver that it runs on its
// standard input and output.
//
// It speaks version 1.7 of the protocol, as seen from INDI 1.9.9's server, simulators and Optec driver. Requests carry
// no identifier, and a state of Ok proves nothing by itself. So around each request the property is asked for again:
// a driver answers in order, and its answer parts old news from new. This driver has met no hardware.
package indi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/traffic"
)

const (
	// usualTimeout allows for connecting, homing, a move, or the read-out of a frame.
	usualTimeout = time.Minute
	// listTime is how long the list of devices must stay the same to count as whole, since nothing marks its end.
	listTime  = 500 * time.Millisecond
	closeTime = 5 * time.Second
)

// The bits of DRIVER_INTERFACE.
const (
	cameraInterface = 2
	wheelInterface  = 16
)

// Options choose a device and set it up. Exactly one of Server and Command is needed.
type Options struct {
	// Server is HOST or HOST:PORT.
	Server string
	// Command is a driver and its arguments, run in Dir. It must come from the user's own settings.
	Command []string
	Dir     string
	// Device is by default the only one of its kind.
	Device string
	// Set lists PROPERTY.ELEMENT=VALUE. Those that exist before connecting, such as DEVICE_PORT.PORT, are set then.
	// All are set after the usual set-up, since a driver loads its saved settings as it connects.
	Set []string
	// Timeout is the longest wait for the device, besides an exposure: 1 minute by default.
	Timeout time.Duration
	// Recorder logs the elements that pass, without their pictures.
	Recorder *traffic.Recorder
}

// device is one connected device.
type device struct {
	*client
	name    string
	timeout time.Duration
	// connectedHere is set if the device was not connected before, and so is disconnected on closing.
	connectedHere bool
	// inUse is set once the device has been connected, from when it must stay so.
	inUse  bool
	closed bool
}

// open connects a device and calls setUp, which is to make the user's settings.
func open(ctx context.Context, role string, options Options, setUp func(d *device, assignments []assignment) error) error {
	assignments, err := parseAssignments(options.Set)
	if err != nil {
		return fmt.Errorf("%s.set: %w", role, err)
	}
	c, err := dial(ctx, role, options)
	if err != nil {
		return fmt.Errorf("INDI %s: %w", role, err)
	}
	d := &device{client: c, timeout: cmp.Or(options.Timeout, usualTimeout)}
	if err = d.choose(ctx, options.Device); err == nil {
		err = d.connect(ctx, assignments)
	}
	if err == nil {
		d.inUse = true
		err = setUp(d, assignments)
	}
	if err != nil {
		_ = d.Close() // The first error is the one that explains.
	}
	return d.named(err)
}

func (d *device) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", strings.TrimSpace("INDI "+d.role+" "+d.name), err)
}

// choose waits for the named device, or takes the only one of its kind.
func (d *device) choose(ctx context.Context, wanted string) error {
	if err := d.send(element{XMLName: tag("getProperties"), Version: protocolVersion}); err != nil {
		return err
	}
	kind := map[string]int{"camera": cameraInterface, "wheel": wheelInterface}[d.role]
	var names []string
	changed := time.Now()
	for deadline := time.Now().Add(min(d.timeout, 2*line.Ordinary)); time.Now().Before(deadline); {
		if err := d.failure(); err != nil {
			return err
		}
		listed := d.devices(kind)
		if !slices.Equal(listed, names) {
			names = listed
			changed = time.Now()
		}
		// Some drivers tell their kind only once they are connected, so a name is taken on trust.
		all := d.devices(0)
		i := slices.IndexFunc(all, func(name string) bool { return strings.EqualFold(name, wanted) })
		switch settled := wanted == "" && time.Since(changed) > listTime; {
		case i >= 0:
			d.name = all[i]
			return nil
		case settled && len(names) == 1:
			d.name = names[0]
			return nil
		case settled && len(names) > 1:
			return fmt.Errorf("there are several, %q: name one as %s.device", names, d.role)
		}
		if err := line.Sleep(ctx, listTime/25); err != nil {
			return err
		}
	}
	if all := d.devices(0); len(all) > 0 {
		return fmt.Errorf("%w: there is no %s among %q: start its driver, or correct %s.device",
			devices.ErrDisconnected, cmp.Or(wanted, d.role), all, d.role)
	}
	return fmt.Errorf("%w: no device is offered: check that this is INDI, and that the device is plugged in", devices.ErrNoReply)
}

// connect first makes those of the user's settings whose properties exist already, such as a serial port.
func (d *device) connect(ctx context.Context, assignments []assignment) error {
	connection, err := d.refresh(ctx, "CONNECTION", d.deadline(0))
	if err != nil || connection.value("CONNECT") == "On" && connection.State == stateOK {
		return err
	}
	// The search would write to other instruments' serial ports.
	if err := d.setIfOffered(ctx, "DEVICE_AUTO_SEARCH", "INDI_DISABLED", "On"); err != nil {
		return err
	}
	early := slices.DeleteFunc(slices.Clone(assignments), func(a assignment) bool {
		_, exists := d.property(a.property)
		return !exists
	})
	if err := d.assignAll(ctx, early); err != nil {
		return err
	}
	d.connectedHere = true
	if err := d.request(ctx, "CONNECTION", values{"CONNECT": "On"}, d.timeout, stateOK); err != nil {
		return fmt.Errorf("connecting: %w", err)
	}
	// CONNECTION is Ok before the other properties are defined.
	_, err = d.refresh(ctx, "CONNECTION", d.deadline(0))
	return err
}

func (d *device) deadline(extra time.Duration) time.Time { return time.Now().Add(d.timeout + extra) }

// Identity names the device and its INDI driver.
func (d *device) Identity() string {
	info, _ := d.property("DRIVER_INFO")
	return fmt.Sprintf("%s, through INDI's %s %s", d.name, info.value("DRIVER_EXEC"), info.value("DRIVER_VERSION"))
}

// Close disconnects the device, unless it was connected already when it was opened, and ends a driver that was run for it.
func (d *device) Close() error {
	if d.closed {
		return nil
	}
	d.closed = true
	var err error
	if d.connectedHere {
		ctx, cancel := context.WithTimeout(context.Background(), closeTime)
		defer cancel()
		err = d.request(ctx, "CONNECTION", values{"DISCONNECT": "On"}, min(d.timeout, closeTime), "")
	}
	d.hangUp()
	if errors.Is(err, devices.ErrRefused) {
		return d.named(fmt.Errorf("disconnecting: %w", err))
	}
	return nil
}

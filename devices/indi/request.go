package indi

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/child"
	"github.com/tristim/tristim/devices/internal/line"
)

func (d *device) property(name string) (element, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	p, ok := d.properties[propertyKey{device: d.name, name: name}]
	return p, ok
}

// judge looks at an element of the device, with the awaited property as it then stands, and says whether the wait is over.
type judge func(news, property element) (done bool, err error)

// await sends requests, and waits until the judge is content. Errors quote what the device has said meanwhile.
func (d *device) await(ctx context.Context, name string, deadline time.Time, decide judge, requests ...element) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	verdict := make(chan error, 1)
	decided := false
	var said string
	d.listen(func(news element) {
		if decided || news.Device != d.name {
			return
		}
		if news.Message != "" {
			said = said[max(0, len(said)-1000):] + " " + news.Message
		}
		property, exists := d.properties[propertyKey{device: d.name, name: name}]
		var err error
		switch {
		case news.is("delProperty") && news.Name == "",
			news.is("set") && news.Name == "CONNECTION" && name != "CONNECTION" && news.value("CONNECT") == "Off":
			err = errDeviceGone
		case exists: // One that is deleted may be defined again.
			decided, err = decide(news, property)
		}
		decided = decided || err != nil
		if decided {
			verdict <- err
		}
	})
	err := d.sendAndWait(ctx, deadline, verdict, requests)
	d.listen(nil)
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("%s: %w%s", name, err, child.Quote(said))
	}
	return err
}

var errDeviceGone = fmt.Errorf("%w: the device was disconnected, or its driver has stopped", devices.ErrDisconnected)

func (d *device) sendAndWait(ctx context.Context, deadline time.Time, verdict <-chan error, requests []element) error {
	if err := d.failure(); err != nil {
		return err
	}
	// A device that is gone would leave the request unanswered.
	connection, exists := d.property("CONNECTION")
	if !exists || d.inUse && connection.value("CONNECT") != "On" {
		return errDeviceGone
	}
	for _, request := range requests {
		if err := d.send(request); err != nil {
			return err
		}
	}
	select {
	case err := <-verdict:
		return err
	case <-d.ended:
		return d.err
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(time.Until(deadline)):
		return devices.ErrNoReply
	}
}

func (d *device) query(name string) element {
	return element{XMLName: tag("getProperties"), Version: protocolVersion, Device: d.name, Name: name}
}

// refresh has a property defined anew, waits until it is not busy, and returns it.
// All that the driver sent before has then been taken in.
func (d *device) refresh(ctx context.Context, name string, deadline time.Time) (element, error) {
	var current element
	defined := false
	err := d.await(ctx, name, deadline, func(news, property element) (bool, error) {
		defined = defined || news.is("def") && news.Name == name
		current = property
		return defined && property.State != stateBusy, nil
	}, d.query(name))
	if errors.Is(err, devices.ErrNoReply) && defined {
		err = fmt.Errorf("%w: it stays busy, so check that no other program is using it", err)
	}
	return current, err
}

// change returns the element that asks for new values. Numbers go with the rest of their property, as some drivers need.
func (d *device) change(property element, wanted values) element {
	e := element{XMLName: tag("new" + property.kind() + "Vector"), Device: d.name, Name: property.Name}
	for _, m := range property.Members {
		value, named := wanted[m.Name]
		if !named && property.kind() == "Number" {
			value, named = m.Value, true
		}
		if named {
			e.Members = append(e.Members, member{XMLName: tag("one" + property.kind()), Name: m.Name, Value: value})
		}
	}
	return e
}

// request asks for values and waits until the property holds them, in the given state if that is not "".
func (d *device) request(ctx context.Context, name string, wanted values, wait time.Duration, state string) error {
	property, ok := d.property(name)
	if !ok {
		return errDeviceGone
	}
	heard := false
	err := d.await(ctx, name, time.Now().Add(wait), func(news, now element) (bool, error) {
		if news.Name != name || news.is("new") {
			return false, nil
		}
		property = now
		if news.is("set") && news.State == stateAlert {
			return true, devices.ErrRefused
		}
		heard = heard || news.is("def")
		return heard && now.holds(wanted) && now.State != stateBusy && (state == "" || now.State == state), nil
	}, d.change(property, wanted), d.query(name))
	if errors.Is(err, devices.ErrNoReply) && heard && property.State != stateBusy {
		return fmt.Errorf("%s: %w: it holds %v, not %v", name, devices.ErrRefused, property.pick(wanted), wanted)
	}
	return err
}

func (e element) pick(names values) values {
	picked := values{}
	for name := range names {
		picked[name] = e.value(name)
	}
	return picked
}

func (v values) String() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(v)) {
		parts = append(parts, name+"="+v[name])
	}
	return strings.Join(parts, " ")
}

// set gives a property values, unless it has them.
func (d *device) set(ctx context.Context, name string, wanted values) error {
	if property, _ := d.property(name); property.holds(wanted) {
		return nil
	}
	return d.request(ctx, name, wanted, min(d.timeout, 2*line.Ordinary), "")
}

// setIfOffered sets a member that not every driver has.
func (d *device) setIfOffered(ctx context.Context, name, memberName, value string) error {
	property, _ := d.property(name)
	if _, ok := property.member(memberName); !ok {
		return nil
	}
	return d.set(ctx, name, values{memberName: value})
}

// assignment is one of the user's settings.
type assignment struct{ property, member, value string }

func parseAssignments(texts []string) ([]assignment, error) {
	var assignments []assignment
	for _, text := range texts {
		name, value, hasValue := strings.Cut(text, "=")
		property, member, hasMember := strings.Cut(strings.TrimSpace(name), ".")
		if !hasValue || !hasMember {
			return nil, fmt.Errorf("%q is not PROPERTY.ELEMENT=VALUE", text)
		}
		assignments = append(assignments, assignment{property: property, member: member, value: strings.TrimSpace(value)})
	}
	return assignments, nil
}

func (d *device) assign(ctx context.Context, a assignment) error {
	property, _ := d.property(a.property)
	if _, ok := property.member(a.member); !ok {
		return fmt.Errorf("%s.set: it has no %s.%s: tristim devices report logs the properties that it has", d.role, a.property, a.member)
	}
	value := a.value
	valid := true
	switch property.kind() {
	case "Switch":
		value, valid = map[string]string{"on": "On", "true": "On", "off": "Off", "false": "Off"}[strings.ToLower(value)]
	case "Number":
		_, err := strconv.ParseFloat(value, 64)
		valid = err == nil
	}
	if !valid {
		return fmt.Errorf("%s.set: %s.%s is a %s, and cannot be %q", d.role, a.property, a.member, strings.ToLower(property.kind()), a.value)
	}
	return d.set(ctx, a.property, values{a.member: value})
}

func (d *device) assignAll(ctx context.Context, assignments []assignment) error {
	for _, a := range assignments {
		if err := d.assign(ctx, a); err != nil {
			return err
		}
	}
	return nil
}

// awaitReady waits for a property that may be defined late, or as zeros that are filled in later.
func (d *device) awaitReady(ctx context.Context, name string, ready func(element) bool) (element, error) {
	for deadline := time.Now().Add(min(d.timeout, 2*line.Ordinary)); ; {
		property, _ := d.property(name)
		if ready(property) {
			return property, nil
		}
		if err := d.failure(); err != nil {
			return element{}, err
		}
		if time.Now().After(deadline) {
			return element{}, fmt.Errorf("%w: it gives no %s: check that it is a %s", devices.ErrBadReply, name, d.role)
		}
		if err := line.Sleep(ctx, 20*time.Millisecond); err != nil {
			return element{}, err
		}
	}
}

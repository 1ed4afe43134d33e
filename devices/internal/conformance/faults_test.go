//go:build unix

package conformance

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
)

type scenario struct {
	name    string
	applies func(subject) bool
	run     func(*testing.T, *bench)
}

func always(subject) bool         { return true }
func wheels(s subject) bool       { return s.isWheel }
func radiometers(s subject) bool  { return !s.isWheel }
func thatReadBack(s subject) bool { return s.readsBack }

var scenarios = []scenario{
	{"ordinary use", always, ordinaryUse},
	{"fragments", always, fragments},
	{"silence from the start", always, fromTheStart(silence, devices.ErrNoReply)},
	{"garbage from the start", always, fromTheStart(garbage, devices.ErrBadReply)},
	{"silence", always, forOneCall(silence, devices.ErrNoReply)},
	{"garbage", always, forOneCall(garbage, devices.ErrBadReply)},
	{"flood", always, forOneCall(flood, devices.ErrBadReply)},
	{"short spectrum", radiometers, forOneCall(replaceLastValue(""), devices.ErrBadReply)},
	{"not a number", radiometers, forOneCall(replaceLastValue("NaN", "7FC00000"), devices.ErrBadReply)},
	{"gross negative", radiometers, forOneCall(replaceLastValue("-9.9999e+9", "D1BA43B6"), devices.ErrBadReply)},
	{"error code or jam", always, jam},
	{"done without moving", thatReadBack, doneWithoutMoving},
	{"no such slot", wheels, noSuchSlot},
	{"unplugged", always, unplugged},
	{"late reply after cancelling", always, lateAfterCancelling},
	{"late reply after a time-out", always, lateAfterTimeout},
	{"closed while at work", always, closedAtWork},
}

func TestConformance(t *testing.T) {
	t.Parallel()
	forEachSubject(t, func(t *testing.T, s subject) {
		applicable := slices.DeleteFunc(slices.Clone(scenarios), func(c scenario) bool { return !c.applies(s) })
		concurrently(t, applicable, func(c scenario) string { return c.name }, func(t *testing.T, c scenario) { c.run(t, newBench(t, s)) })
	})
}

func silence(string) []string { return nil }
func garbage(string) []string { return []string{"\xf8\x80\x9e\xfe~\xe6\n"} }
func flood(string) []string   { return []string{strings.Repeat("\xf8", 17<<10)} }

// lastValue matches the last value of a spectrum or of one of its blocks.
var lastValue = regexp.MustCompile(`([,\t ])(\d\.\d+e-\d\d|[0-9A-F]{8})(\r?\n|\r\r|\r\x03)$`)

// replaceLastValue takes the replacement for a decimal value and then, if it differs, for a hexadecimal one.
func replaceLastValue(texts ...string) func(string) []string {
	return func(reply string) []string {
		text := texts[0]
		if strings.HasPrefix(reply, "OK00") {
			text = texts[len(texts)-1]
		}
		if text != "" {
			text = "${1}" + text
		}
		return []string{lastValue.ReplaceAllString(reply, text+"$3")}
	}
}

func ordinaryUse(t *testing.T, b *bench) {
	device := b.start()
	for _, n := range []int{6, 1, 1, 4} {
		b.succeed(device, n)
	}
	if device.(devices.Identifier).Identity() == "" {
		t.Error("no identity")
	}
	expect.NoError(t, device.Close())
	b.expectFarewell()
	expect.NoError(t, device.Close())
	expectKind(t, b.try(device, 5), devices.ErrDisconnected)
}

func fragments(_ *testing.T, b *bench) {
	b.tap(func(reply string) (pieces []string) {
		for piece := range slices.Chunk([]byte(reply), 1+len(reply)/20) {
			pieces = append(pieces, string(piece))
		}
		return pieces
	})
	b.succeed(b.start(), 5)
}

// fromTheStart is a wrong baud rate, cable or driver. Not every protocol can tell before its first move.
func fromTheStart(spoil func(string) []string, kind error) func(*testing.T, *bench) {
	return func(t *testing.T, b *bench) {
		b.tap(spoil)
		device, err := b.open(t.Context(), b.port, timeout/3)
		if err == nil {
			err = b.try(device, 2)
			expect.NoError(t, device.Close())
		}
		expectKind(t, err, kind)
		expect.Error(t, err, b.driver, "baud rate", "cable")
		b.expectFarewell()
		if _, err := b.port.Read(make([]byte, 1)); err == nil {
			t.Error("the port was left open")
		}
	}
}

func forOneCall(spoil func(string) []string, kind error) func(*testing.T, *bench) {
	return func(t *testing.T, b *bench) {
		device := b.start()
		b.tap(spoil)
		expectKind(t, b.try(device, 3), kind)
		b.tap(nil)
		b.succeed(device, 4)
	}
}

func jam(t *testing.T, b *bench) {
	device := b.start()
	b.jammed.Store(true)
	expectKind(t, b.try(device, 3), b.jam)
	b.jammed.Store(false)
	b.succeed(device, 3)
}

func doneWithoutMoving(t *testing.T, b *bench) {
	device := b.start()
	b.jammed.Store(true)
	b.tap(func(reply string) []string {
		return []string{strings.NewReplacer("ER=4", "*", "ERR", "OK").Replace(reply)}
	})
	err := b.try(device, 3)
	expectKind(t, err, devices.ErrRefused)
	expect.Error(t, err, "position 2, not 3")
}

func noSuchSlot(t *testing.T, b *bench) {
	device := b.start()
	before := b.begun.Load()
	for _, slot := range []int{-1, 0, 7, 11} {
		expect.Error(t, b.try(device, slot), "slots 1 to 6")
	}
	expect.Equal(t, "moves", b.begun.Load(), before)
}

func unplugged(t *testing.T, b *bench) {
	device := b.start()
	expectKind(t, b.interrupt(t.Context(), device, time.Hour, func() { _ = b.master.Close() }), devices.ErrDisconnected)
	expectKind(t, b.try(device, 4), devices.ErrDisconnected)
	expectKind(t, device.Close(), nil, devices.ErrDisconnected)
}

func lateAfterCancelling(t *testing.T, b *bench) {
	device := b.start()
	b.cancel(device, timeout/3)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	expectKind(t, act(ended, device, &b.world, 5), context.Canceled)
	b.succeed(device, 4)
}

func lateAfterTimeout(t *testing.T, b *bench) {
	device := b.start()
	expectKind(t, b.interrupt(t.Context(), device, timeout*3/2, func() {}), devices.ErrNoReply)
	b.succeed(device, 4)
}

func closedAtWork(t *testing.T, b *bench) {
	device := b.start()
	b.cancel(device, timeout/2)
	expect.NoError(t, device.Close())
	b.expectFarewell()
}

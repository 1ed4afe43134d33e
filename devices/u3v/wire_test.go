package u3v

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim/simu3v"
	"github.com/tristim/tristim/internal/expect"
)

// These two packets were captured from a real camera, in Aravis's report 295.
const (
	capturedRead = "55335643 0040 0008 0c00 2eff 0800020000000000 0000 4000"
	capturedAck  = "55335643 ff8f 0108 0000 2eff"
)

const (
	sampleLeader  = "5533564c 0000 3400 0700000000000000 0000 0100 e803000000000000 47000c01 02000000 01000000 00000000 00000000 0000 0000"
	sampleTrailer = "55335654 0000 2000 0700000000000000 0000 0000 0300000000000000 01000000"
)

func TestCapturedPackets(t *testing.T) {
	expect.Equal(t, "command", string(encodeCommand(readCommand, 0xFF2E, readRequest(0x20008, 64))), string(unhex(t, capturedRead)))
	a, err := parseAck(unhex(t, capturedAck))
	expect.NoError(t, err)
	expect.Equal(t, "ack", fmt.Sprintf("%x %x %x %d", uint16(a.status), a.command, a.id, len(a.payload)), "8fff 801 ff2e 0")
	expect.Equal(t, "refusal", errors.Is(a.status, devices.ErrRefused), true)
}

func TestLeaderAndTrailer(t *testing.T) {
	l, err := parseLeader(unhex(t, sampleLeader))
	expect.NoError(t, err)
	expect.Equal(t, "leader", l, leader{block: 7, timestamp: 1000, format: 0x010C0047, width: 2, height: 1})
	end, err := parseTrailer(unhex(t, sampleTrailer))
	expect.NoError(t, err)
	expect.NoError(t, end.confirms(l, 3))
	expect.Error(t, end.confirms(l, 2), "2 bytes in 3")
	l.height = 2
	expect.Error(t, end.confirms(l, 3), "1 lines in 2")
}

// The figures are an Alvium's, in Aravis's report 314.
func TestTransferPlan(t *testing.T) {
	p, err := newPlan(10, 1440000, 52, 32)
	expect.NoError(t, err)
	expect.Equal(t, "plan", p, plan{payload: 1440000, leader: 1024, count: 1, final: 392192, trailer: 1024})
	for _, payload := range []uint64{0, 1 << 40} {
		_, err = newPlan(10, payload, 52, 32)
		expect.Error(t, err, "payload")
	}
}

func TestDecode(t *testing.T) {
	for _, c := range []struct {
		format, payload        string
		width, height, padding int
		want                   []uint16
	}{
		{"Mono10p", "FF 03 50 95 AA", 4, 1, 0, []uint16{0x3FF, 0, 0x155, 0x2AA}},
		{"Mono12p", "BC 3A 12", 2, 1, 0, []uint16{0xABC, 0x123}},
		{"Mono12Packed", "AB 3C 12", 2, 1, 0, []uint16{0xABC, 0x123}},
		{"Mono10Packed", "FF 13 55", 2, 1, 0, []uint16{0x3FF, 0x155}},
		{"Mono12p", "BC 3A 12", 1, 2, 0, []uint16{0xABC, 0x123}},
		{"Mono12p", "BC 0A 23 01", 1, 2, 0, []uint16{0xABC, 0x123}},
		{"Mono12", "BC 0A EE EE 23 01 EE EE", 1, 2, 2, []uint16{0xABC, 0x123}},
		{"Mono12p", "BC 3A 12 00 00", 1, 2, 0, nil},
		{"Mono12", "BC 0A 23", 2, 1, 0, nil},
		{"Mono12", "C0 AB", 1, 1, 0, nil},
	} {
		f := formats[slices.Index(formatNames(), c.format)]
		got, err := f.decode(t.Context(), leader{width: c.width, height: c.height, padding: c.padding}, unhex(t, c.payload))
		if c.want == nil {
			expect.Error(t, err, c.format)
		} else if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s %s gives %x, %v; want %x", c.format, c.payload, got, err, c.want)
		}
	}
}

func simulatedConfiguration(t testing.TB) []byte {
	configuration, err := simu3v.New(&sensor{width: 8, height: 8}, simu3v.Options{}).Configuration()
	expect.NoError(t, err)
	return configuration
}

func TestMatches(t *testing.T) {
	camera := simulatedConfiguration(t)
	expect.Equal(t, "camera", Matches(camera), true)
	expect.Equal(t, "cut short", Matches(camera[:len(camera)-9]), false)
	disk := "09 02 2000 01 01 00 80 32  09 04 00 00 02 08 06 50 00  07 05 81 02 0002 00  07 05 02 02 0002 00"
	expect.Equal(t, "disk", Matches(unhex(t, disk)), false)
	expect.Equal(t, "nothing", Matches(nil), false)
}

func FuzzDescriptors(f *testing.F) {
	f.Add(simulatedConfiguration(f))
	f.Add([]byte{0, 4})
	f.Fuzz(func(t *testing.T, configuration []byte) {
		if p, err := findPipes(configuration); err == nil && (p.command >= 0x80 || p.ack < 0x80 || p.stream < 0x80) {
			t.Fatalf("an endpoint goes the wrong way: %+v", p)
		}
	})
}

func FuzzAck(f *testing.F) {
	f.Add(unhex(f, capturedAck))
	f.Add(unhex(f, "55335643 0000 0508 0400 0100 0000 e803"))
	f.Fuzz(func(t *testing.T, packet []byte) {
		if a, err := parseAck(packet); err == nil {
			expect.Equal(t, "payload length", len(a.payload), int(le.Uint16(packet[8:])))
		}
	})
}

func FuzzFrame(f *testing.F) {
	f.Add(unhex(f, sampleLeader), unhex(f, "BC 3A 12"), unhex(f, sampleTrailer))
	f.Fuzz(func(t *testing.T, head, payload, tail []byte) {
		l, leaderErr := parseLeader(head)
		end, trailerErr := parseTrailer(tail)
		if leaderErr != nil || trailerErr != nil || end.confirms(l, len(payload)) != nil || max(l.width, l.height) > 1<<12 {
			return
		}
		for _, format := range formats {
			if pix, err := format.decode(t.Context(), l, payload[:end.validSize]); err == nil {
				expect.Equal(t, "pixels", len(pix), l.width*l.height)
				expect.AtMost(t, "bytes used", float64(format.size(len(pix))), float64(end.validSize))
			}
		}
	})
}

// The layouts are IDS's. That of 10 bits is also MIPI's RAW10, as Linux's Y10P describes it.
func TestIDSFormats(t *testing.T) {
	expect.Equal(t, "preferred", preferredFormat([]string{"Mono8", "Mono10g40IDS", "Mono12g24IDS"}), "Mono12g24IDS")
	for name, c := range map[string]struct {
		payload string
		want    [4]uint16
	}{
		"Mono12g24IDS": {payload: "AB 12 3C 00 FF F1", want: [4]uint16{0xABC, 0x123, 0x001, 0xFFF}},
		"Mono10g40IDS": {payload: "FF 00 55 AA 93", want: [4]uint16{0x3FF, 0x000, 0x155, 0x2AA}},
	} {
		f := formats[slices.Index(formatNames(), name)]
		pix, err := f.decode(t.Context(), leader{width: 4, height: 1}, unhex(t, c.payload))
		expect.NoError(t, err)
		expect.Equal(t, name, [4]uint16(pix), c.want)
		_, err = f.decode(t.Context(), leader{width: 3, height: 1}, unhex(t, c.payload)[:f.size(3)])
		expect.Error(t, err, "whole groups")
	}
}

package conformance

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/radiometer"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/sim/simserial"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/devices/wheel"
	"github.com/tristim/tristim/devices/wheel/generic"
	"github.com/tristim/tristim/internal/expect"
)

// transcript is a whole session, written out from the protocol's sources without the simulators:
// open, move to slot 3 or measure a flat 0.5 W/(sr m² nm), and close.
type transcript struct {
	name, driver string
	options      wheel.Options
	// talk is a command, its reply, the next command and so on.
	talk     []string
	identity string
	slots    int
	// failure is part of the error, if the session should fail.
	failure string
}

func play(talk []string) serial.Port {
	var events []traffic.Event
	for i, data := range talk {
		if data != "" {
			events = append(events, traffic.Event{Direction: []traffic.Direction{traffic.Sent, traffic.Received}[i%2], Data: []byte(data)})
		}
	}
	return serial.Play(events)
}

func list(value string, n int) string { return strings.Repeat(value+",", n-1) + value }

// cs1000Talk's true luminance is 683 × 0.5 × 106.857, the last being the integral of the CIE 1931 ȳ.
func cs1000Talk(end string, colorimetry ...string) []string {
	talk := []string{"RMT,1\n", "OK" + end, "MES,1\n", "OK,1.250" + end + "OK" + end, "BDR,0,0,0\n", "OK,0,1" + end}
	for range 14 {
		talk = append(talk, "&\n", list("5.000e-1", 27)+end)
	}
	talk = append(talk, "&\n", list(" 0.5", 23)+","+end)
	return append(append(talk, colorimetry...), "RMT,0\n", "")
}

func pr655Talk(step int, echo, status string) []string {
	spectrum := echo + status + ",11,5.560e+002,2.005e+002,5.854e+020\r\n"
	for nm := 380; nm <= 780; nm += step {
		spectrum += fmt.Sprintf("%d,5.000e-001\r\n", nm)
	}
	return []string{"QPHOTO", " REMOTE MODE\r\n", "SU1\r", status + "\r\n", "D111\r", status + ",PR-670\r\n", "D110\r", "", "M5\r", spectrum, "Q"}
}

var transcripts = []transcript{
	{name: "FW212C", driver: "fw102c", identity: "version 1.07", slots: 12, options: wheel.Options{Speed: new(0)}, talk: []string{
		"\r", "\x00\x00\rCommand error CMD_NOT_DEFINED\n>", "pos?\r", " pos?\r1\r> ",
		"*idn?\r", "*idn?\rTHORLABS FW102C/FW212C Filter Wheel version 1.07\r> ", "pcount?\r", "pcount?\r12\r> ",
		"sensors?\r", "sensors?\r1\r> ", "sensors=0\r", "sensors=0\r> ", "speed=0\r", "speed=0\r> ",
		"pos=3\r", "pos=3\r> ", "pos?\r", "pos?\r2\r> ", "pos?\r", "pos?\r3\r> ",
	}},
	{name: "early FW102C that loses prompts", driver: "fw102c", slots: 6, talk: []string{
		"\r", "", "pos?\r", "> pos?\r1\r ", "*idn?\r", "*idn?\rCommand error CMD_NOT_DEFINED\n\r> ", "pcount?\r", "",
		"sensors?\r", "sensors?\rCommand error CMD_NOT_DEFINED\n> ", "pos=3\r", "pos=3\r ", "pos?\r", "pos?\r3\r ",
	}},
	{name: "Lambda 10-3", driver: "lambda", identity: "10-3WA-25", slots: 10, options: wheel.Options{Speed: new(5)}, talk: []string{
		"\xEE", "\xEE\r", "\xFD", "\xFD10-3WA-25WB-NCWC-NCSA-VSSB-VS\r", "\x52", "\x52\r", "\xEF", "\xEF\r",
	}},
	{name: "Lambda 10-2 on line and already there", driver: "lambda", slots: 10, talk: []string{
		"\xEE", "", "\xFD", "", "\x32", "", "\x42", "\x02\r", "\xEF", "",
	}},
	{name: "IFW as INDI has it", driver: "ifw", identity: "2.04", slots: 8, talk: []string{
		"WSMODE\n\r", "!\n\r", "WREAD\n\r", "ERF     " + strings.Repeat(" ", 56) + "\n\r", "WVAAAA\n\r", "V= 2.04\n\r",
		"WHOME\n\r", "E\n\r", "WGOTO3\n\r", "*\n\r", "WFILTR\n\r", "3\n\r", "WEXITS\n\r", "END\n\r",
	}},
	{name: "IFW as INDIGO has it", driver: "ifw", failure: "slipping", talk: []string{
		"WSMODE\n\r", "!\r\n", "WREAD\n\r", "", "WVAAAA\n\r", "",
		"WHOME\n\r", "A\r\n", "WGOTO3\n\r", "ERR=6\r\n", "WEXITS\n\r", "END\r\n",
	}},
	{name: "IFW left jammed by an earlier program", driver: "ifw", failure: "did not reach position 1", talk: []string{
		"WSMODE\n\r", "!\n\r", "WREAD\n\r", "", "WVAAAA\n\r", "", "WHOME\n\r", "ER=1\n\r", "WEXITS\n\r", "END\n\r",
	}},
	{
		name: "Arduino that counts from 0", driver: "generic", slots: 4,
		options: wheel.Options{Slots: 4, Generic: generic.Options{
			Ready: "hello", Init: "H", InitReply: "homed", Move: "M{slot}", Done: "at {slot}", Position: "?", PositionReply: "P({slot})",
			Exit: "X", Terminator: "#", FirstSlot: new(0),
		}},
		talk: []string{"", "\xf0boot\r\nhello\r\n", "H#", "homed#", "M2#", "M2#at 1#at 2#", "?#", "P(2)#", "X#"},
	},
	{
		name: "reply without a line end", driver: "generic", slots: 4,
		options: wheel.Options{Slots: 4, Generic: generic.Options{Move: "{slot}", Done: "*"}}, talk: []string{"3", "*"},
	},
	{
		name: "reply that only contains done", driver: "generic", failure: "NOT OK",
		options: wheel.Options{Slots: 4, Generic: generic.Options{Move: "{slot}", Done: "OK"}}, talk: []string{"3", "NOT OK\n"},
	},
	{name: "CS-1000", driver: "cs1000", talk: cs1000Talk("\n", "BDR,1,0,0\n", "OK\n", "&\n", "200.5,36492,36490,36492,36500,.3333,.3333,.2105,.4737,****,****\n")},
	{name: "CS-1000 without colorimetry", driver: "cs1000", talk: cs1000Talk("\r\n", "BDR,1,0,0\n", "ER00\r\n")},
	{name: "CS-1000 in other units", driver: "cs1000", failure: "other units", talk: cs1000Talk("\n", "BDR,1,0,0\n", "OK\n", "&\n", ".2,36.49,36.49,36.49,36.5\n")},
	{name: "CS-2000", driver: "cs2000", identity: "CS-2000A", talk: []string{
		"RMTS,1\n", "ER02\n", "RMTS,1\n", "OK00\n", "IDDR\n", "OK00,CS-2000A ,2,1234567\n", "MEAS,1\n", "OK00,003\nOK00\n",
		"MEDR,1,1,1\n", "OK00," + list("3F000000", 100) + "\n", "MEDR,1,1,2\n", "OK00," + list("3f000000", 100) + "\n",
		"MEDR,1,1,3\n", "OK00," + list("3F000000", 100) + "\n", "MEDR,1,1,4\n", "OK00," + list("3F000000", 101) + "\n", "RMTS,0\n", "OK00\n",
	}},
	{name: "CS-2000 dazzled", driver: "cs2000", failure: "too bright", talk: []string{
		"RMTS,1\n", "OK00\n", "IDDR\n", "ER00\n", "MEAS,1\n", "ER10\n", "RMTS,0\n", "OK00\n",
	}},
	{name: "PR-655", driver: "pr655", talk: pr655Talk(4, "", "0000")},
	{name: "PR-670 with echo", driver: "pr655", identity: "PR-670", talk: pr655Talk(2, "M5\r", "00000")},
	{name: "PR-655 in the dark", driver: "pr655", failure: "too little light", talk: append(pr655Talk(4, "", "0000")[:9], "-0008\r\n", "Q")},
}

func (c transcript) open(ctx context.Context, port serial.Port, timeout time.Duration) (io.Closer, error) {
	if _, err := radiometer.Baud(c.driver); err == nil {
		return radiometer.Open(ctx, c.driver, port, radiometer.Options{Timeout: timeout})
	}
	c.options.Timeout, c.options.Settle = timeout, -1
	return wheel.Open(ctx, c.driver, port, c.options)
}

func use(ctx context.Context, device io.Closer) error {
	if wheel, ok := device.(devices.Wheel); ok {
		return wheel.Move(ctx, 3)
	}
	spectrum, err := device.(devices.Radiometer).Measure(ctx)
	if err != nil {
		return err
	}
	return checkSpectrum(spectrum, func(float64) float64 { return 0.5 })
}

func TestTranscripts(t *testing.T) {
	t.Parallel()
	concurrently(t, transcripts, func(c transcript) string { return c.name }, func(t *testing.T, c transcript) {
		device, err := c.open(t.Context(), play(c.talk), 700*time.Millisecond)
		expect.NoError(t, err)
		expect.Contains(t, device.(devices.Identifier).Identity(), c.identity)
		if c.slots > 0 {
			expect.Equal(t, "slots", device.(devices.Wheel).Slots(), c.slots)
		}
		if err := use(t.Context(), device); c.failure != "" {
			expect.Error(t, err, c.driver, c.failure)
		} else {
			expect.NoError(t, err)
		}
		expect.NoError(t, device.Close())
	})
}

func TestPR655WithEchoMeasuresAfterAnError(t *testing.T) {
	t.Parallel()
	talk := pr655Talk(4, "M5\r\n", "00000")
	talk = slices.Insert(talk, 8, "M5\r", "M5\r\n-0008\r\n", "C\r", "C\r\n")
	device, err := radiometer.Open(t.Context(), "pr655", play(talk), radiometer.Options{Timeout: 700 * time.Millisecond})
	expect.NoError(t, err)
	expect.Error(t, use(t.Context(), device), "too little light")
	expect.NoError(t, use(t.Context(), device))
	expect.NoError(t, device.Close())
}

func TestIFWLeavesSerialModeOnceHomingEnds(t *testing.T) {
	t.Parallel()
	device, err := wheel.Open(t.Context(), "ifw", play([]string{
		"WSMODE\n\r", "!\n\r", "WREAD\n\r", "", "WVAAAA\n\r", "", "WHOME\n\r", "", "WEXITS\n\r", "A\n\r", "WEXITS\n\r", "END\n\r",
	}), wheel.Options{Timeout: 700 * time.Millisecond})
	expect.NoError(t, err)
	expect.Error(t, device.Move(t.Context(), 3), "homing", "no reply")
	expect.NoError(t, device.Close())
}

func TestRecordedLogPlaysBack(t *testing.T) {
	t.Parallel()
	forEachSubject(t, func(t *testing.T, s subject) {
		var w world
		session := func(port serial.Port) {
			device, err := s.open(t.Context(), port, 0)
			expect.NoError(t, err)
			expect.NoError(t, act(t.Context(), device, &w, 4))
			expect.NoError(t, device.Close())
		}
		port, err := simserial.Radiometer(s.driver, &w)
		if s.isWheel {
			port, err = simserial.Wheel(s.driver, &w)
		}
		expect.NoError(t, err)
		var log bytes.Buffer
		session(serial.Record(port, traffic.NewRecorder(&log), "device"))
		events, err := traffic.Read(&log, "device")
		expect.NoError(t, err)
		session(serial.Play(events))
	})
}

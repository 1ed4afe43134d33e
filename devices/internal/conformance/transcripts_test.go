package conformance

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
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
	spectrum := echo + status + fmt.Sprintf(",11,5.560e+002,%.3fe+002,5.854e+020\r\n", 0.5*float64(400+step)/100)
	for nm := 380; nm <= 780; nm += step {
		spectrum += fmt.Sprintf("%d,5.000e-001\r\n", nm)
	}
	return []string{"QPHOTO", " REMOTE MODE\r\n", "SU1\r", status + "\r\n", "D111\r", status + ",PR-670\r\n", "D110\r", "", "M5\r", spectrum, "Q"}
}

func lambda10B(status string) []string {
	return []string{"\xEE", "\xEE\r", "\xFD", "\xFD10-BW-25S-IQ\r", "\x32", "\x32\r", "\xCC", status, "\xEF", "\xEF\r"}
}

func ifwTalk(version, letter, names string) []string {
	return []string{
		"WSMODE\n\r", "!\n\r", "WVAAAA\n\r", version + "\n\r", "WHOME\n\r", letter + "\n\r", "WREAD\n\r", names + "\n\r",
		"WGOTO3\n\r", "*\n\r", "WFILTR\n\r", "3\n\r", "WEXITS\n\r", "END\n\r",
	}
}

// cs2000Talk is the session from its MEAS,1 on.
func cs2000Talk(opening ...string) []string {
	return append(opening, "MEAS,1\n", "OK00,003\nOK00\n",
		"MEDR,1,1,1\n", "OK00,"+list("3F000000", 100)+"\n", "MEDR,1,1,2\n", "OK00,"+list("3f000000", 100)+"\n",
		"MEDR,1,1,3\n", "OK00,"+list("3F000000", 100)+"\n", "MEDR,1,1,4\n", "OK00,"+list("3F000000", 101)+"\n", "RMTS,0\n", "OK00\n")
}

// altered changes the first place in a session that has the given text.
func altered(talk []string, text, replacement string) []string {
	i := slices.IndexFunc(talk, func(turn string) bool { return strings.Contains(turn, text) })
	talk[i] = strings.Replace(talk[i], text, replacement, 1)
	return talk
}

func jetiTable(separator string) (table string) {
	for nm := 380; nm <= 780; nm++ {
		table += fmt.Sprintf("%d.0%s5.000e-01\r", nm, separator)
	}
	return table
}

// specbosTalk is the session of an old 1201, up to the given rest. It refuses *conf:maxtin.
func specbosTalk(rest ...string) []string {
	return append([]string{
		"*idn?\r", "SB05 firmware: 1.8\r", "*para:spnum?\r", "spectrometer number:\t77\r", "*conf:default\r", "\x06", "*para:calibn 0\r", "\x06",
		"*para:expo 1\r", "\x06", "*conf:maxtin 3000\r", "\x15", "*stat:err?\r", "Error Code: 4\r", "*conf:func 6\r", "\x06",
		"*conf:form 4\r", "\x06", "*conf:wran 380 780 1\r", "\x06", "*contr:mhead?\r",
	}, rest...)
}

func specbosReading(rest ...string) []string {
	return append(specbosTalk("mhead:\t0\r", "*contr:laser 0\r", "\x06", "*conf:aver 1\r", "\x05\x06", "*init\r"), rest...)
}

var specbosSpectrum = "Radiance\r\r" + jetiTable("\t") + "\r"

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
		"\xEE", "\xEE\r", "\xFD", "\xFD10-3WA-25WB-NCWC-NCSA-VSSB-VS\r", "\x52", "\x52\r", "\xCC", "\xCC\x52\x80\xAC\r", "\xEF", "\xEF\r",
	}},
	{name: "Lambda 10-2 on line and already there", driver: "lambda", slots: 10, talk: []string{
		"\xEE", "", "\xFD", "", "\x32", "", "\x42", "\x02\r", "\xEF", "",
	}},
	{name: "Lambda 10-B that stopped short", driver: "lambda", failure: "position 2, not 3", talk: lambda10B("\xCC\x31\xAC\r")},
	{name: "Lambda 10-B without a position", driver: "lambda", failure: "no position", talk: lambda10B("\xCC\x0A\xAC\r")},
	{name: "Lambda that only calls itself 10-B", driver: "lambda", talk: lambda10B("")},
	{name: "IFW as INDI has it", driver: "ifw", identity: "2.04, wheel F", slots: 8, talk: ifwTalk("V= 2.04", "F", "ERF"+strings.Repeat(" ", 61))},
	{name: "IFW of seven slots", driver: "ifw", slots: 7, talk: ifwTalk("V= 2.04", "I", strings.Repeat("FILTER  ", 7))},
	{name: "IFW3 with NULs for names", driver: "ifw", slots: 9, talk: ifwTalk("", "A", "\x00\x00R"+strings.Repeat("\x00", 69))},
	{name: "IFW without names", driver: "ifw", slots: 8, talk: ifwTalk("V= 2.04", "G", "")},
	{name: "IFW3 without names", driver: "ifw", slots: 6, talk: ifwTalk("V= 3.02", "D", "")},
	{name: "IFW that misses a greeting", driver: "ifw", slots: 7, talk: append([]string{"WSMODE\n\r", ""}, ifwTalk("", "K", "")...)},
	{name: "IFW as INDIGO has it", driver: "ifw", failure: "slipping", talk: []string{
		"WSMODE\n\r", "!\r\n", "WVAAAA\n\r", "", "WHOME\n\r", "A\r\n", "WREAD\n\r", "", "WGOTO3\n\r", "ERR=6\r\n", "WEXITS\n\r", "END\r\n",
	}},
	{name: "IFW with a smaller wheel", driver: "ifw", failure: "this wheel has no such",
		talk: append(ifwTalk("", "A", "")[:9], "ER=7\n\r", "WEXITS\n\r")},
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
	{name: "CS-2000", driver: "cs2000", identity: "CS-2000A", talk: cs2000Talk(
		"RMTS,1\n", "ER02\n", "RMTS,1\n", "OK00\n", "IDDR\n", "OK00,CS-2000A ,2,1234567\n")},
	{name: "CS-2000 whose abandoned measurement ends", driver: "cs2000", identity: "1234567", talk: cs2000Talk(
		"RMTS,1\n", "OK00\n", "IDDR\n", "OK00\nOK00,CS-2000,1,1234567\n")},
	{name: "CS-2000 that is busy in other words", driver: "cs2000", talk: cs2000Talk(
		"RMTS,1\n", "ER00\n", "RMTS,1\n", "OK00\n", "IDDR\n", "ER00\n", "MEAS,1\n", "ER17\n")},
	{name: "CS-2000 dazzled", driver: "cs2000", failure: "too bright", talk: []string{
		"RMTS,1\n", "OK00\n", "IDDR\n", "ER00\n", "MEAS,1\n", "ER10\n", "RMTS,0\n", "OK00\n",
	}},
	{name: "PR-655", driver: "pr655", talk: pr655Talk(4, "", "0000")},
	{name: "PR-670 with echo", driver: "pr655", identity: "PR-670", talk: pr655Talk(2, "M5\r", "00000")},
	{name: "PR-655 in the dark", driver: "pr655", failure: "too little light", talk: append(pr655Talk(4, "", "0000")[:9], "-0008\r\n", "Q")},
	{name: "PR-655 with a cosine receptor", driver: "pr655", failure: "irradiance", talk: altered(pr655Talk(4, "", "0000"), ",11,", ",12,")},
	{name: "PR-655 with a sphere", driver: "pr655", failure: "flux", talk: altered(pr655Talk(4, "", "0000"), ",11,", ",3,")},
	{name: "PR-655 that loses a digit", driver: "pr655", failure: "sums to",
		talk: altered(pr655Talk(4, "", "0000"), "556,5.000e-001", "556,5.000e-00")},
	{name: "specbos that loses bytes", driver: "jeti", identity: "specbos 1201, serial number 77", talk: specbosReading(
		"\x06\x07", "*fetch:XYZ\r", "\x15", "*stat:err?\r", "Error Code: 4\r",
		"*fetch:sprad 7\r", strings.Replace(specbosSpectrum, "e-01", "e-0", 1),
		"*fetch:sprad 7\r", strings.Replace(specbosSpectrum, "400.0", "40.0", 1),
		"*fetch:sprad 7\r", specbosSpectrum, "*fetch:sprad 7\r", specbosSpectrum)},
	{name: "specbos in other units", driver: "jeti", failure: "other units", talk: specbosReading(
		"\x06\x07", "*fetch:XYZ\r", "X: 36.49\rY: 36.49\rZ: 36.5\r", "*fetch:sprad 7\r", specbosSpectrum, "*fetch:sprad 7\r", specbosSpectrum)},
	{name: "specbos in the dark", driver: "jeti", failure: "underexposed", talk: specbosReading("\x06\x15", "*stat:err?\r", "Error Code: 121\r")},
	{name: "specbos with its diffuser", driver: "jeti", failure: "irradiance", talk: specbosTalk("mhead:\t1\r")},
	{name: "spectraval 1511 over Bluetooth", driver: "jeti", identity: "1511, serial number 78", talk: []string{
		"*idn?\r", "AT+JSCR\r\nPECFIRM_JETI_1501\r", "*conf:dispen?\r", "1\r", "*REMOTE 1\r", "\x06", "*para:spnum?\r", "\x0578\r",
		"*para:calibn 0\r", "\x06", "*para:tint 0\r", "\x06", "*para:maxtint 1000\r", "\x06", "*para:maxaver 3\r", "\x06",
		"*para:form 0\r", "\x06", "*para:wran 380 780 1\r", "\x06", "*contr:laser 0\r", "\x06", "*para:aver 1\r", "\x06",
		"*para:form 0\r", "\x06", "*meas:refer\r", "\x06\x07", "*calc:PHOTOmetric\r", "36492\r", "*para:form 2\r", "\x06",
		"*calc:sprad\r", jetiTable(" ") + "\x03", "*calc:sprad\r", jetiTable(" ") + "\x03", "*REMOTE 0\r",
	}},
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

func TestFaultsThatShowOnOpening(t *testing.T) {
	t.Parallel()
	homing := func(rest ...string) []string {
		return append([]string{"WSMODE\n\r", "!\n\r", "WVAAAA\n\r", "V= 2.04\n\r", "WHOME\n\r"}, rest...)
	}
	identity := func(text string) []string {
		return []string{"\xEE", "\xEE\r", "\xFD", "\xFD" + text + "\r", "\xEF", "\xEF\r"}
	}
	for _, c := range []transcript{
		{driver: "ifw", failure: "did not reach position 1", talk: homing("ER=1\n\r", "WEXITS\n\r", "END\n\r")},
		{driver: "ifw", failure: "no 12 V supply", talk: homing("ER=8\n\r", "WEXITS\n\r", "END\n\r")},
		// It is told again to leave serial mode once the homing ends.
		{driver: "ifw", failure: "homing: no reply", talk: homing("", "WEXITS\n\r", "A\n\r", "WEXITS\n\r", "END\n\r")},
		{driver: "lambda", failure: "not connected", talk: identity("10-3WA-NCWB-25WC-NCSA-VSSB-VS")},
		{driver: "lambda", failure: "has a fault", talk: identity("10-3WA-ERWB-NCWC-NCSA-VSSB-VS")},
		{driver: "pr655", failure: "power saving and PR-650 mode", talk: []string{"QPHOTO", "", "Q"}},
	} {
		synctest.Test(t, func(t *testing.T) {
			port := play(c.talk)
			_, err := c.open(t.Context(), port, 0)
			expect.Error(t, err, c.driver, c.failure)
			expect.NoError(t, port.Close()) // which fails if a command is unsent
		})
	}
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

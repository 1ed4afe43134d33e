package conformance

import (
	"bytes"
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
	"github.com/tristim/tristim/internal/expect"
)

func TestSyncIsSetAndReported(t *testing.T) {
	for _, c := range []struct{ driver, model, sync, sends, reports, refuses string }{
		{driver: "cs2000", model: "cs2000", sync: "59.94Hz", sends: "SCMS,1,5994\n", reports: "sync frequency 59.94 Hz", refuses: "auto"},
		{driver: "cs2000", model: "cs2000", sync: "External", sends: "SCMS,2\n", reports: "sync external, internal ND off", refuses: "201"},
		{driver: "pr655", model: "pr655", sync: "50", sends: "SS3\rSK050\r", reports: "User Sync, 50.00 Hertz", refuses: "59.94"},
		{driver: "pr655", model: "pr655", sync: "auto", sends: "SS1\r", reports: "MS-75, None", refuses: "external"},
		{driver: "jeti", model: "specbos", sync: "100 Hz", sends: "cycmod 1\r*conf:cyctim 10000.0", reports: "sync 100 Hz", refuses: "auto"},
		{driver: "jeti", model: "spectraval", sync: "100", sends: "syncmod 1\r*para:syncfreq 100.0", reports: "sync 100 Hz", refuses: "auto"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var w world
			var log bytes.Buffer
			port, err := simserial.Radiometer(c.model, &w)
			expect.NoError(t, err)
			device, err := radiometer.Open(t.Context(), c.driver, serial.Record(port, traffic.NewRecorder(&log), "meter"), radiometer.Options{})
			expect.NoError(t, err)
			defer device.Close()
			set := func(text string) error {
				sync, err := devices.ParseSync(text)
				expect.NoError(t, err)
				return device.(devices.Synchroniser).SetSync(t.Context(), sync)
			}
			expect.Error(t, set(c.refuses), c.driver, "sync cannot be")
			expect.NoError(t, set(c.sync))
			expect.NoError(t, set(c.sync))
			expect.NoError(t, act(t.Context(), device, &w, 2))
			conditions, err := device.(devices.ConditionReporter).Conditions(t.Context())
			expect.NoError(t, err)
			expect.Contains(t, conditions, c.reports)
			sent := commandsIn(t, &log, "meter")
			expect.Contains(t, sent, c.sends)
			expect.AtMost(t, "writes to the CS-2000's flash memory", float64(strings.Count(sent, "SCMS")), 1)
		})
	}
}

func commandsIn(t *testing.T, log *bytes.Buffer, device string) (sent string) {
	events, err := traffic.Read(log, device)
	expect.NoError(t, err)
	for _, event := range events {
		if event.Direction == traffic.Sent {
			sent += string(event.Data)
		}
	}
	return sent
}

// slowPort holds a reply back.
type slowPort struct {
	serial.Port
	command string
	delay   time.Duration
	until   time.Time
}

func (p *slowPort) Write(data []byte) (int, error) {
	if string(data) == p.command {
		p.until = time.Now().Add(p.delay)
	}
	return p.Port.Write(data)
}

func (p *slowPort) Read(buffer []byte) (int, error) {
	if time.Now().Before(p.until) {
		time.Sleep(20 * time.Millisecond)
		return 0, nil
	}
	return p.Port.Read(buffer)
}

func TestTheWaitsOfOtherDriversAreAllowed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		port := &slowPort{Port: play(cs2000Talk("RMTS,1\n", "OK00\n", "IDDR\n", "ER00\n")), command: "MEAS,1\n", delay: 240 * time.Second}
		cs2000, err := radiometer.Open(t.Context(), "cs2000", port, radiometer.Options{})
		expect.NoError(t, err)
		expect.NoError(t, use(t.Context(), cs2000))

		var w world
		line, err := simserial.Radiometer("cs1000", &w)
		expect.NoError(t, err)
		cs1000, err := radiometer.Open(t.Context(), "cs1000", line, radiometer.Options{})
		expect.NoError(t, err)
		defer cs1000.Close()
		w.delay.Store(int64(21 * time.Second)) // 2t + 20 s, for the 0.5 s that it announces
		expect.NoError(t, act(t.Context(), cs1000, &w, 2))

		line, err = simserial.Wheel("ifw", &w)
		expect.NoError(t, err)
		ifw, err := wheel.Open(t.Context(), "ifw", line, wheel.Options{})
		expect.NoError(t, err)
		defer ifw.Close()
		w.delay.Store(int64(30 * time.Second))
		expect.NoError(t, act(t.Context(), ifw, &w, 2))
	})
}

package serial

import (
	"testing"
	"time"

	"github.com/tristim/tristim/internal/expect"
)

func TestARealPortNeverGetsATimeoutOfZero(t *testing.T) {
	var library player
	port := lockedPort{Port: &library}
	for asked, want := range map[time.Duration]time.Duration{0: time.Millisecond, time.Microsecond: time.Millisecond, time.Hour: time.Hour} {
		expect.NoError(t, port.SetReadTimeout(asked))
		expect.Equal(t, "time-out", library.timeout, want)
	}
}

package capture

import (
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestSpellingsOfAnExposure(t *testing.T) {
	for _, text := range []string{"0.008", "0,008", "8e-3", "8ms", "8 MS", "8,0 ms", "8000µs", "8000 us", "1/125", "1/125 s", "0.008 sec"} {
		got, err := ParseSeconds(text)
		expect.NoError(t, err)
		expect.Equal(t, text, got, 0.008)
	}
	for _, text := range []string{"", "fast", "-1", "1/0", "nan", "8,000 us", "8 m"} {
		_, err := ParseSeconds(text)
		expect.Error(t, err, "not a positive time")
	}
}

func FuzzSeconds(f *testing.F) {
	f.Add("1/125 s")
	f.Add("8,0 ms")
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := ParseSeconds(text); err == nil && !isAmount(float64(s)) {
			t.Errorf("%q gives %v", text, s)
		}
	})
}

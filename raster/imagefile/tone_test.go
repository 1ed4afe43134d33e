package imagefile

import (
	"fmt"
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestTagsBetrayGamma(t *testing.T) {
	profile := func(curve string) Info {
		return Info{ICCProfile: append(make([]byte, 128), "\x00\x00\x00\x01kTRC\x00\x00\x00\x90\x00\x00\x00\x20"+curve...)}
	}
	const curv = "curv\x00\x00\x00\x00\x00\x00\x00"
	for _, info := range []Info{
		{Format: "JPEG"}, {SRGB: true}, {Gamma: 0.45455}, profile(curv + "\x01\x02\x33"), profile(curv + "\x03\x00\x00\x37\x00\xff\xff"),
		profile("para\x00\x00\x00\x00\x00\x03\x00\x00\x00\x02\x66\x66"),
	} {
		expect.Equal(t, fmt.Sprint(info), info.ToneCurve() != "", true)
	}
	for _, info := range []Info{{}, {Gamma: 1}, profile(curv + "\x00"), profile(curv + "\x01\x01\x00"), profile(curv + "\x03\x00\x00\x80\x00\xff\xff")} {
		expect.Equal(t, fmt.Sprint(info), info.ToneCurve(), "")
	}
}

func FuzzProfileExponent(f *testing.F) {
	f.Add(append(make([]byte, 128), "\x00\x00\x00\x01kTRC\x00\x00\x00\x90\x00\x00\x00\x20curv\x00\x00\x00\x00\x00\x00\x00\x03\x00\x00\x37\x00\xff\xff"...))
	f.Fuzz(func(t *testing.T, profile []byte) {
		if exponent := profileExponent(profile); exponent < 0 || math.IsNaN(exponent) {
			t.Errorf("the exponent is %g", exponent)
		}
	})
}

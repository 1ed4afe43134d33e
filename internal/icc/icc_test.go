package icc

import (
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

func profileOf(space colorimetry.RGBSpace, curve Curve) []byte {
	return Profile{Name: "sRGB", Curve: curve, ToXYZ: space.ToXYZ(), White: space.White.XYZ(1)}.Bytes()
}

func TestRedOfSRGBIsThePublishedOne(t *testing.T) {
	red := fixedNumbers(findTag(profileOf(colorimetry.SRGB(), SRGBCurve()), "rXYZ", "XYZ "))
	expect.AllNear(t, "red under D50", red, []float64{0.4361, 0.2225, 0.0139}, 1e-4)
}

func TestSRGBIsKnownByItsNumbers(t *testing.T) {
	profile := profileOf(colorimetry.SRGB(), SRGBCurve())
	expect.Equal(t, "sRGB", IsSRGB(profile), true)
	expect.Equal(t, "other primaries", IsSRGB(profileOf(colorimetry.DisplayP3(), SRGBCurve())), false)
	expect.Equal(t, "gamma 2.2", IsSRGB(profileOf(colorimetry.SRGB(), Curve{Gamma: 2.2, A: 1})), false)
	for size := range profile {
		expect.Equal(t, "truncated", IsSRGB(profile[:size]), false)
	}
}

func FuzzProfile(f *testing.F) {
	f.Add(profileOf(colorimetry.SRGB(), SRGBCurve()))
	f.Fuzz(func(t *testing.T, profile []byte) {
		if IsSRGB(profile) && len(profile) < 128 {
			t.Error("less than a header is taken for sRGB")
		}
	})
}

package filters

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/spectral"
)

func band(centre, width float64) Filter {
	return Filter{fmt.Sprint(centre), colorimetry.Tabulate(wavelengths, func(nm float64) float64 {
		return math.Exp(-(nm - centre) * (nm - centre) / (2 * width * width))
	})}
}

func mixture(name string, x, y, z float64) Filter {
	return Filter{name, colorimetry.Tabulate(wavelengths, func(nm float64) float64 {
		c := colorimetry.CIE1931.At(nm)
		return x*c[0] + y*c[1] + z*c[2]
	})}
}

func checker(t *testing.T) Scene {
	light, err := colorimetry.Illuminant("D65")
	expect.NoError(t, err)
	scene := Scene{Light: light}
	_, spectra := colorimetry.ColorChecker()
	for _, s := range spectra {
		scene.Surfaces = append(scene.Surfaces, spectral.Sample{Spectrum: s})
	}
	return scene
}

func TestMixturesOfTheObserverArePerfect(t *testing.T) {
	set := []Filter{mixture("a", 1, 0.2, 0), mixture("b", 0, 3, 0.1), mixture("c", 0.1, 0, 0.5)}
	r, err := Rate(set)
	expect.NoError(t, err)
	expect.AllNear(t, "q, Vora, f1'", slices.Concat(r.Q, []float64{r.Vora}, r.F1[:]), []float64{1, 1, 1, 1, 0, 0, 0}, 1e-9)
	c, err := Calibrate(set, checker(t), calibrate.LeastSquares)
	expect.NoError(t, err)
	expect.AtMost(t, "error", c.CrossValidated.DeltaE76.Max, 1e-8)

	set[2] = mixture("a+b", 1, 3.2, 0.1)
	r, err = Rate(set)
	expect.NoError(t, err)
	expect.Near(t, "Vora of two dimensions", r.Vora, 2.0/3, 1e-9)
	_, err = Calibrate(set, checker(t), calibrate.LeastSquares)
	expect.Error(t, err, "do not determine")
}

const numpyRating = `
import json, sys, numpy as np
d = {k: np.array(v).T for k, v in json.load(sys.stdin).items()}
S, X, R, A, L = d["filters"], d["eye"], d["surfaces"], d["lights"][:, 0], d["lights"][:, 1]
P = lambda B: B @ np.linalg.pinv(B)
F = P(S) @ X
out = list(((P(X) @ S)**2).sum(0) / (S**2).sum(0)) + [np.trace(P(X) @ P(S)) / 3]
out += list(abs(F * (A @ X) / (A @ F) - X).sum(0) / X.sum(0))
R = np.vstack([R.T, np.ones(len(L))]) * L
r, c = R @ S / (L @ S), R @ X
def lab(v):
    f = np.cbrt(v / c[-1])
    return np.stack([116 * f[..., 1], 500 * (f[..., 0] - f[..., 1]), 200 * (f[..., 1] - f[..., 2])], -1)
fit = lambda r, c: np.linalg.lstsq(r, c, rcond=None)[0]
left = np.array([r[i] @ fit(np.delete(r, i, 0), np.delete(c, i, 0)) for i in range(24)])
e = [np.linalg.norm(lab(v) - lab(c[:24]), axis=1) for v in (r[:24] @ fit(r, c), left)]
noise = np.random.default_rng(1).normal(size=(4000, 24, 3)) * np.sqrt(r[:24] / 1e4) @ fit(r, c)
rms = np.sqrt((e[1]**2).mean() + ((lab(c[:24] + noise) - lab(c[:24]))**2).sum(-1).mean())
print(json.dumps(out + [e[0].mean(), e[1].mean(), rms]))
`

func TestAgainstNumPy(t *testing.T) {
	python, scene := testenv.Python(t, "numpy"), checker(t)
	set := []Filter{band(595, 35), band(550, 40), band(450, 22)}
	lampA, err := colorimetry.Illuminant("A")
	expect.NoError(t, err)
	data := map[string][][]float64{"eye": matchingFunctions(), "lights": {sampled(lampA), sampled(scene.Light)}}
	for _, f := range set {
		data["filters"] = append(data["filters"], f.Values)
	}
	for _, s := range scene.Surfaces {
		data["surfaces"] = append(data["surfaces"], sampled(s.Spectrum))
	}
	input, err := json.Marshal(data)
	expect.NoError(t, err)
	command := exec.CommandContext(t.Context(), python, "-c", numpyRating)
	command.Stdin = strings.NewReader(string(input))
	output, err := command.Output()
	expect.NoError(t, err)
	var want []float64
	expect.NoError(t, json.Unmarshal(output, &want))

	r, err := Rate(set)
	expect.NoError(t, err)
	c, err := Calibrate(set, scene, calibrate.LeastSquares)
	expect.NoError(t, err)
	choice, err := Choose(t.Context(), set, 3, scene)
	expect.NoError(t, err)
	got := slices.Concat(r.Q, []float64{r.Vora}, r.F1[:], []float64{c.Errors.DeltaE76.Mean, c.CrossValidated.DeltaE76.Mean})
	expect.AllNear(t, "q, Vora, f1', errors", got, want[:9], 1e-8)
	expect.Near(t, "criterion against random noise", choice.Error, want[9], 0.02)
}

func TestOutsideTheMeasuredRange(t *testing.T) {
	curve := func(first, last float64, values ...float64) spectral.Sample {
		return spectral.Sample{Name: "f", Spectrum: colorimetry.Spectrum{Wavelengths: []float64{first, (first + last) / 2, last}, Values: values}}
	}
	whole, note, err := Complete(curve(580, 700, 0.02, 0.9, 0.8))
	expect.NoError(t, err)
	expect.AllNear(t, "long pass", []float64{whole.At(579), whole.At(580), whole.At(780)}, []float64{0, 0.02, 0.8}, 1e-12)
	expect.Equal(t, "note", note, "f is taken as 0 below 580 nm and 0.8 above 700 nm")
	_, _, err = Complete(curve(500, 600, 0.02, 0.9, 0.8))
	expect.Error(t, err, "500-600 nm", "guess")
	expect.Near(t, "leak", Filter{"f", curve(730, 930, 1, 1, 1).Spectrum}.Leak(), 0.5, 1e-12)
}

func TestChooseShunsNoise(t *testing.T) {
	// The first three span the observer exactly, but only by small differences.
	set := []Filter{mixture("a", 1.1, 1, 1), mixture("b", 1, 1.1, 1), mixture("c", 1, 1, 1.1), band(595, 35), band(550, 40), band(450, 22)}
	choice, err := Choose(t.Context(), set, 3, checker(t))
	expect.NoError(t, err)
	alike := slices.DeleteFunc(Names(choice.Filters), func(name string) bool { return len(name) > 1 })
	expect.AtMost(t, "filters that are alike", float64(len(alike)), 1)
}

func TestExchangeFindsTheExhaustiveChoice(t *testing.T) {
	var set []Filter
	for centre := 420.0; centre < 690; centre += 20 {
		set = append(set, band(centre, 18))
	}
	m, err := checker(t).measure(set)
	expect.NoError(t, err)
	c := newCriterion(m)
	want, err := c.exhaust(t.Context(), len(set), 5)
	expect.NoError(t, err)
	got, err := c.exchange(t.Context(), len(set), 5)
	expect.NoError(t, err)
	expect.Equal(t, "choice", fmt.Sprint(got), fmt.Sprint(want))
}

package gamut

import (
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut/internal/faults"
)

// Light factors are found in steps of about 2 %, up to 1024.
const stepsToDouble, mostLightSteps = 32, 320

// SurelyBeyond describes the pixels that are beyond the optimal solid by more than the calibration's error and the noise.
type SurelyBeyond struct {
	// Pixels counts them, among the Judged ones: the pixels used of the images that were tested so.
	Pixels int64 `json:"pixels"`
	Judged int64 `json:"judged"`
	// ByLight counts them by the step n at which an ordinary surface could have their colour, under a light that is
	// 2^(n/32) times as strong as the plate's. Unexplained are the rest, whose colour no surface has under any such light.
	ByLight     map[int]int64 `json:"by_light,omitempty"`
	Unexplained int64         `json:"unexplained"`
}

func (s *SurelyBeyond) add(other SurelyBeyond) {
	s.Pixels += other.Pixels
	s.Judged += other.Judged
	s.Unexplained += other.Unexplained
	for step, count := range other.ByLight {
		s.count(step, count)
	}
}

func (s *SurelyBeyond) count(step int, pixels int64) {
	if s.ByLight == nil {
		s.ByLight = map[int]int64{}
	}
	s.ByLight[step] += pixels
}

// LightFactor is how many times the plate's light would explain half of some pixels, and 95 % of them.
type LightFactor struct {
	Median float64 `json:"median"`
	P95    float64 `json:"p95"`
}

// lightFactor is of the pixels that some light explains, and nil if there are none.
func (s *SurelyBeyond) lightFactor() *LightFactor {
	if len(s.ByLight) == 0 {
		return nil
	}
	explaining := func(share float64) (factor float64) {
		remaining := share * float64(s.Pixels-s.Unexplained)
		for _, step := range slices.Sorted(maps.Keys(s.ByLight)) {
			factor = lightOfStep(step)
			remaining -= float64(s.ByLight[step])
			if remaining <= 0 {
				break
			}
		}
		return factor
	}
	return &LightFactor{Median: explaining(0.5), P95: explaining(0.95)}
}

func lightOfStep(step int) float64 { return math.Exp2(float64(step) / stepsToDouble) }

// beyondTally looks again at the colours that a tally finds beyond the solid.
type beyondTally struct {
	solid *Solid
	noise *faults.Noise
	// calibrationError is in CIEDE2000, and tolerance, the least margin, in CIE 1976 units.
	calibrationError, tolerance float64

	// bySteps counts the pixels for each result of lightSteps.
	bySteps [unexplained + 1]int64
	recent  [1 << 12]judgement
}

// What lightSteps returns besides a step.
const (
	withinError = 0
	unexplained = mostLightSteps + 1
)

// judgement is remembered, since neighbouring pixels are much alike.
type judgement struct {
	rounded    colorimetry.Lab
	noiseShare float64
	steps      int
}

// add counts pixels of one colour, which has a share of the noise of a 5x5 mean.
func (b *beyondTally) add(lab colorimetry.Lab, noiseShare float64, pixels int64) {
	const stepsToUnit = 2
	var hash uint
	for i, v := range lab {
		steps := math.RoundToEven(v * stepsToUnit)
		lab[i] = steps / stepsToUnit
		hash = hash*37 + uint(int(steps))
	}
	known := &b.recent[hash%uint(len(b.recent))]
	if known.rounded != lab || known.noiseShare != noiseShare {
		*known = judgement{rounded: lab, noiseShare: noiseShare, steps: b.lightSteps(lab, noiseShare)}
	}
	b.bySteps[known.steps] += pixels
}

// lightSteps says how much stronger a light must be for a surface to have a colour.
func (b *beyondTally) lightSteps(lab colorimetry.Lab, noiseShare float64) int {
	const standardDeviations = 3
	// CIEDE2000 divides differences of chroma and of lightness by about these weights.
	chroma := math.Hypot(lab[1], lab[2])
	weight := max(1+chromaWeight*chroma, 1+0.015*math.Abs(lab[0]-50))
	margin := max(weight*b.calibrationError+standardDeviations*noiseShare*b.noise.Outwards(lab[0], lab[1], lab[2]), b.tolerance)
	if b.solid.Judge(lab, margin) == Inside {
		return withinError
	}
	steps := b.solid.stepsToHold(lab)
	if steps == unexplained && chroma > 0 {
		// An error can put a colour just past the spectrum's, which no light explains.
		kept := max(1-margin/chroma, 0)
		steps = b.solid.stepsToHold(colorimetry.Lab{lab[0], kept * lab[1], kept * lab[2]})
	}
	return steps
}

// stepsToHold returns the first step of light at which the solid holds a colour. It grows from black, so it holds it from there on.
func (s *Solid) stepsToHold(lab colorimetry.Lab) int {
	colour := lab.XYZ(unit)
	return 1 + sort.Search(mostLightSteps, func(step int) bool {
		return s.Contains(colour.Scale(1 / lightOfStep(step+1)).Lab(unit))
	})
}

func (b *beyondTally) merge(other *beyondTally) {
	for steps, pixels := range other.bySteps {
		b.bySteps[steps] += pixels
	}
}

func (b *beyondTally) summary(judged int64) SurelyBeyond {
	s := SurelyBeyond{Judged: judged, Pixels: b.bySteps[unexplained], Unexplained: b.bySteps[unexplained]}
	for step := withinError + 1; step < unexplained; step++ {
		if b.bySteps[step] > 0 {
			s.Pixels += b.bySteps[step]
			s.count(step, b.bySteps[step])
		}
	}
	return s
}

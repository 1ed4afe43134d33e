package accuracy

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

var (
	sweepRigs = flag.Int("rigs", 9, "the number of rigs in the sweep of mishaps, each with one shoot without a mishap and four with one")
	sweepSeed = flag.Uint64("seed", 1, "the seed of the sweep of mishaps")
	sweepOnly = flag.String("mishap", "", "draw only the mishaps whose names contain this")
)

// outcome is a session's scene, developed with its chart shoot's calibration.
type outcome struct {
	calibration *calibrate.Calibration
	pixels      *raster.Image
	mask        *raster.Mask
	metadata    xyzimage.Metadata
	// plate is the white plate with its surround, or empty.
	plate raster.Region
}

func (o outcome) serious() warn.List { return o.metadata.WarningDetails.Only(warn.LevelSerious) }

func (s session) clone() session { return session{chart: s.chart.clone(), scene: s.scene.clone()} }

// develop returns an error if either shoot is refused.
func (s session) develop(t *testing.T) (outcome, error) {
	c, err := calibrate.FromShoot(t.Context(), s.chart.write(t), calibrate.Options{CorrectLight: s.correctLight})
	if err != nil {
		return outcome{}, err
	}
	d, err := pipeline.Open(t.Context(), s.scene.write(t), c, pipeline.Options{})
	if err != nil {
		return outcome{}, err
	}
	defer d.Close()
	pixels, err := raster.Load(t.Context(), d)
	expect.NoError(t, err)
	o := outcome{calibration: c, pixels: pixels, mask: d.Mask, metadata: d.Metadata}
	if s.scene.WhitePlate != nil {
		o.plate = s.scene.wholePlate()
	}
	return o, nil
}

// distance is the mean CIEDE2000 between two outcomes' unflagged pixels, each against its own white.
// The plate is left out, since a mishap may put another in its place.
// If both are in cd/m², it is the greater of that and the same against one white.
func (o outcome) distance(clean outcome) float64 {
	var relative, absolute, count float64
	for y := 0; y < takeHeight; y += 2 {
		for x := 0; x < takeWidth; x += 2 {
			if o.mask.At(x, y)|clean.mask.At(x, y) != 0 || clean.plate.Contains(x, y) {
				continue
			}
			want := colorimetry.FromPixel(clean.pixels.Pixel(x, y)).Lab(clean.metadata.White)
			got := colorimetry.FromPixel(o.pixels.Pixel(x, y))
			relative += colorimetry.DeltaE00(want, got.Lab(o.metadata.White))
			if o.metadata.Absolute && clean.metadata.Absolute {
				absolute += colorimetry.DeltaE00(want, got.Lab(clean.metadata.White))
			}
			count++
		}
	}
	return max(relative, absolute) / count
}

func codes(warnings warn.List) (codes []string) {
	for _, w := range warnings {
		codes = append(codes, w.Code)
	}
	return codes
}

// tally counts how the shoots with one kind of mishap ended.
type tally struct {
	harmless, warned, refused, missed int
	// needless counts the warned that were within 1 CIEDE2000 all the same.
	needless    int
	worstMissed float64
}

func (n *tally) add(other tally) {
	n.harmless += other.harmless
	n.warned += other.warned
	n.refused += other.refused
	n.missed += other.missed
	n.needless += other.needless
	n.worstMissed = max(n.worstMissed, other.worstMissed)
}

func (n tally) row(name string) string {
	worst := ""
	if n.missed > 0 {
		worst = fmt.Sprintf(" (%.1f)", n.worstMissed)
	}
	return fmt.Sprintf("| %s | %d | %d (%d) | %d | %d%s |", name, n.harmless, n.warned, n.needless, n.refused, n.missed, worst)
}

// try lets a mishap befall a copy of a session.
func (m mishap) try(t *testing.T, s session, clean outcome, random *rand.Rand) tally {
	s = s.clone()
	what := m.befall(&s, random)
	o, err := s.develop(t)
	if err != nil {
		return tally{refused: 1}
	}
	distance := o.distance(clean)
	switch {
	case len(o.serious()) > 0 && distance <= 1:
		return tally{warned: 1, needless: 1}
	case len(o.serious()) > 0:
		return tally{warned: 1}
	case distance <= 1:
		return tally{harmless: 1}
	}
	report := t.Errorf
	if s.mayPass {
		report = t.Logf
	}
	report("%s (%s): missed, and %.2f from the shoot without it; measured plate: %t; warnings %v",
		m.name, what, distance, clean.metadata.Absolute, codes(o.metadata.WarningDetails))
	return tally{missed: 1, worstMissed: distance}
}

// TestMishapsAreHarmlessOrNoticed gives the table in docs/warnings.md.
func TestMishapsAreHarmlessOrNoticed(t *testing.T) {
	const mishapsOnRig, maxFalseAlarms = 4, 0.02
	tallies := make([]tally, len(mishaps))
	var deck []int
	falseAlarms := 0
	for rig := range *sweepRigs {
		random := rand.New(rand.NewPCG(*sweepSeed, uint64(rig)))
		t.Run(fmt.Sprint(rig), func(t *testing.T) {
			s := newSession(t, random)
			clean, err := s.develop(t)
			expect.NoError(t, err)
			if len(clean.serious()) > 0 {
				falseAlarms++
				t.Log("false alarm:", clean.serious())
				return // its warnings would hide a missed mishap
			}
			for range mishapsOnRig {
				// Mishaps are dealt from a shuffled deck, so that each comes equally often.
				if len(deck) == 0 {
					deck = slices.DeleteFunc(random.Perm(len(mishaps)), func(i int) bool { return !strings.Contains(mishaps[i].name, *sweepOnly) })
				}
				tallies[deck[0]].add(mishaps[deck[0]].try(t, s, clean, random))
				deck = deck[1:]
			}
		})
	}
	var all tally
	var rows []string
	for i, m := range mishaps {
		all.add(tallies[i])
		rows = append(rows, tallies[i].row(m.name))
	}
	t.Logf("%d of %d shoots without a mishap have a serious warning\n%s\n%s", falseAlarms, *sweepRigs, strings.Join(rows, "\n"), all.row("All"))
	expect.AtMost(t, "share of false alarms", float64(falseAlarms)/float64(*sweepRigs), maxFalseAlarms)
}

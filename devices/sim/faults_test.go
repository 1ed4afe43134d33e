package sim_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func faultyRig(t *testing.T, scene string, faults sim.Faults) *sim.Rig {
	return newRig(t, scene, sim.Options{Width: 800, Height: 600, ExactShutter: true, Faults: faults})
}

// centroid is the centre of the light in a region that stands above a level.
func centroid(frame *devices.Frame, region raster.Region, level float64) raster.Point {
	var x, y, sum float64
	for i, signal := range signals(frame, region) {
		weight := max(signal-level, 0)
		x += weight * float64(region[0]+i%region[2])
		y += weight * float64(region[1]+i/region[2])
		sum += weight
	}
	return raster.Point{x / sum, y / sum}
}

var (
	wholeFrame = raster.Region{0, 0, 800, 600}
	aroundLamp = around(raster.Point{384, 312}, 30)
)

func TestDistortionMovesTheCornersAndTheWheelStopsAnew(t *testing.T) {
	distance := func(a, b raster.Point) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }
	perfect, faulty := faultyRig(t, "charts", sim.Faults{}), faultyRig(t, "charts", sim.Faults{Distortion: true})
	moved := func(slot int) float64 {
		plate := around(raster.Point{710, 90}, 60)
		straight, bent := capture(t, perfect, slot, goodExposure), capture(t, faulty, slot, goodExposure)
		level := meanSignal(straight, perfect.Plate()) / 3
		return distance(centroid(straight, plate, level), centroid(bent, plate, level))
	}
	expect.Equal(t, "movement of the first filter's plate", moved(1), 0)
	near(t, "the greater movement of the others' plates", max(moved(2), moved(3)), 1.4, 1)

	expect.NoError(t, faulty.Show("lamp"))
	lampAt := func(slot int) raster.Point {
		return centroid(capture(t, faulty, slot, time.Millisecond), aroundLamp, 50)
	}
	first := lampAt(2)
	expect.AtMost(t, "movement while the wheel stands", distance(first, lampAt(2)), 0.02)
	var farthest float64
	for range 3 {
		lampAt(1)
		farthest = max(farthest, distance(first, lampAt(2)))
	}
	near(t, "movement between stops", farthest, 0.65, 0.5)
}

func TestDefocusSpreadsTheLampByItsVariance(t *testing.T) {
	// A blur adds its variance to the second moment of any picture.
	variance := func(rig *sim.Rig, slot int) float64 {
		frame := capture(t, rig, slot, time.Millisecond)
		centre := centroid(frame, aroundLamp, 0)
		var moment, sum float64
		for i, signal := range signals(frame, aroundLamp) {
			dx := float64(aroundLamp[0]+i%aroundLamp[2]) - centre[0]
			moment += signal * dx * dx
			sum += signal
		}
		return moment / sum
	}
	sharp, soft := faultyRig(t, "lamp", sim.Faults{}), faultyRig(t, "lamp", sim.Faults{Defocus: true})
	for i, want := range []float64{0.8, 0, 1.4} {
		near(t, "blur of "+soft.Filters()[i], math.Sqrt(variance(soft, i+1)-variance(sharp, i+1)), want, 0.1)
	}
}

func TestGlareMovesLightIntoALongTail(t *testing.T) {
	clean, veiled := faultyRig(t, "lamp", sim.Faults{}), faultyRig(t, "lamp", sim.Faults{Glare: true})
	const short, long = time.Millisecond, 500 * time.Millisecond
	for slot := 1; slot <= 3; slot++ {
		before, after := capture(t, clean, slot, short), capture(t, veiled, slot, short)
		lost := 1 - meanSignal(after, aroundLamp)/meanSignal(before, aroundLamp)
		near(t, "share of the light that leaves the lamp's surroundings", lost, 0.025, 0.011)

		dark, halo := capture(t, clean, slot, long), capture(t, veiled, slot, long)
		tail := func(distance float64) float64 {
			region := around(raster.Point{384 + distance, 312}, 8)
			return meanSignal(halo, region) - meanSignal(dark, region)
		}
		near(t, "power of the tail", math.Log2(tail(180)/tail(360)), 2.6, 0.15)

		// The faint part of the halo that falls inside the frame is most of what the lamp lost.
		outside := func(frame *devices.Frame) float64 {
			return meanSignal(frame, wholeFrame)*800*600 - meanSignal(frame, aroundLamp)*61*61
		}
		medium := 100 * time.Millisecond
		gained := (outside(capture(t, veiled, slot, medium)) - outside(capture(t, clean, slot, medium))) / 100
		near(t, "gained over lost", gained/(lost*meanSignal(before, aroundLamp)*61*61), 0.77, 0.12)
	}
}

func TestGlareDimsTheCornersOfAFlat(t *testing.T) {
	clean := capture(t, faultyRig(t, "flat", sim.Faults{}), 3, goodExposure)
	veiled := capture(t, faultyRig(t, "flat", sim.Faults{Glare: true}), 3, goodExposure)
	kept := func(p raster.Point) float64 {
		return meanSignal(veiled, around(p, 4)) / meanSignal(clean, around(p, 4))
	}
	near(t, "light kept in the middle", kept(raster.Point{400, 300}), 0.988, 0.005)
	near(t, "light kept in a corner", kept(raster.Point{4, 4}), 0.973, 0.005)
}

func TestTheResponseSagsAndStillClips(t *testing.T) {
	straight, sagging := faultyRig(t, "flat", sim.Faults{}), faultyRig(t, "flat", sim.Faults{Sag: true})
	centre := around(raster.Point{400, 300}, 20)
	for _, exposure := range []time.Duration{goodExposure / 5, goodExposure} {
		want, got := meanSignal(capture(t, straight, 2, exposure), centre), meanSignal(capture(t, sagging, 2, exposure), centre)
		near(t, "shortfall, carried on to full scale", (1-got/want)*(16383-black)/want, 0.025, 0.005)
	}
	expect.Equal(t, "lowest count when overexposed", slices.Min(capture(t, sagging, 2, 30*time.Second).Pix), 16383)
}

func TestTheTruthAndTheRadiometerAreFreeOfFaults(t *testing.T) {
	perfect, faulty := newRig(t, "backlit", sim.Options{}), newRig(t, "backlit", sim.Options{Faults: sim.AllFaults()})
	expect.Equal(t, "same truth", slices.Equal(truth(t, perfect).Pix, truth(t, faulty).Pix), true)
	expect.Equal(t, "same reading", slices.Equal(measure(t, perfect).Values, measure(t, faulty).Values), true)
}

package colorimetry

import "math"

// DeltaE76 is the CIE 1976 colour difference, the distance in CIELAB.
func DeltaE76(p, q Lab) float64 {
	return math.Sqrt(square(p[0]-q[0]) + square(p[1]-q[1]) + square(p[2]-q[2]))
}

// DeltaLCH splits the CIE 1976 difference from reference to sample into signed lightness, chroma and hue parts,
// whose squares sum to the square of [DeltaE76].
func DeltaLCH(reference, sample Lab) (lightness, chroma, hue float64) {
	p, q := reference.LCh(), sample.LCh()
	return q[0] - p[0], q[1] - p[1], 2 * math.Sqrt(p[1]*q[1]) * math.Sin(hueStep(p[2], q[2])*degree/2)
}

// DeltaE00 is CIEDE2000 with kL = kC = kH = 1, as set out by Sharma, Wu and Dalal,
// Color Research and Application 30 (2005), 21-30.
func DeltaE00(reference, sample Lab) float64 {
	v := DeltaE00Vector(reference, sample)
	return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2])
}

// DeltaE00Vector returns a vector whose length is [DeltaE00], for minimising that by least squares.
// It points, roughly, from reference to sample in L*, a* and b*.
func DeltaE00Vector(reference, sample Lab) [3]float64 {
	stretch := 1.5 - chromaWeight((math.Hypot(reference[1], reference[2])+math.Hypot(sample[1], sample[2]))/2)/2
	p := Lab{reference[0], stretch * reference[1], reference[2]}.LCh()
	q := Lab{sample[0], stretch * sample[1], sample[2]}.LCh()

	step := hueStep(p[2], q[2])
	hue := math.Mod(p[2]+step/2+360, 360)
	chroma := (p[1] + q[1]) / 2
	fromMidGrey := square((p[0]+q[0])/2 - 50)
	t := 1 - 0.17*math.Cos((hue-30)*degree) + 0.24*math.Cos(2*hue*degree) +
		0.32*math.Cos((3*hue+6)*degree) - 0.20*math.Cos((4*hue-63)*degree)

	dl := (q[0] - p[0]) / (1 + 0.015*fromMidGrey/math.Sqrt(20+fromMidGrey))
	dc := (q[1] - p[1]) / (1 + 0.045*chroma)
	dh := 2 * math.Sqrt(p[1]*q[1]) * math.Sin(step*degree/2) / (1 + 0.015*chroma*t)
	rotation := -2 * chromaWeight(chroma) * math.Sin(60*degree*math.Exp(-square((hue-275)/25)))
	// Turning chroma and hue back onto a* and b* keeps the vector smooth around grey, where hue means nothing.
	outward, across := dc+rotation*dh/2, dh*math.Sqrt(1-rotation*rotation/4)
	sin, cos := math.Sincos(hue * degree)
	return [3]float64{dl, outward*cos - across*sin, outward*sin + across*cos}
}

// hueStep is the shorter way from one hue to another. Exactly opposite hues keep the sign of their plain difference.
func hueStep(from, to float64) float64 {
	const halfTurn = 180 + 1e-10
	step := to - from
	switch {
	case step > halfTurn:
		return step - 360
	case step < -halfTurn:
		return step + 360
	}
	return step
}

func chromaWeight(chroma float64) float64 {
	const knee = 25.0 * 25 * 25 * 25 * 25 * 25 * 25
	seventh := square(chroma*chroma*chroma) * chroma
	return math.Sqrt(seventh / (seventh + knee))
}

func square(v float64) float64 { return v * v }

package kernel

// CurveTerms is the number of coefficients of a [Curve].
const CurveTerms = 5

// Curve takes v to v (1 + c[0] u + c[1] u² + ...), where u is v times a scale, and at most 1.
type Curve [CurveTerms]float32

func (c *Curve) at(v, scale float32) float32 {
	u := min(v*scale, 1)
	return v + v*u*(c[0]+u*(c[1]+u*(c[2]+u*(c[3]+u*c[4]))))
}

// Apply takes a row through the curve.
func (c *Curve) Apply(row []float32, scale float32) {
	done := vectorised(len(row))
	if done > 0 {
		curveAVX2(done, row, (*[CurveTerms]float32)(c), scale)
	}
	for i := done; i < len(row); i++ {
		row[i] = c.at(row[i], scale)
	}
}

package kernel

import "encoding/binary"

// FlatField corrects rows of little-endian 16-bit counts: a light frame, a flat and two darks, in that order.
type FlatField struct {
	// Light and Flat are the weights of that frame and of each dark.
	Light, Flat [3]float32
	// A pixel is marked if its count in the light frame or the flat reaches Clip, or that in the second dark
	// reaches Hot, or its weighted flat is below Dimmest.
	Clip, Hot, Dimmest float32
}

// Apply sets dst to the weighted light over the weighted flat, and marks the pixels that need more care and no others.
func (f *FlatField) Apply(dst []float32, marks Marks, rows *[4][]byte) {
	for _, row := range rows {
		_ = row[: 2*len(dst) : len(row)] // the assembly checks no bounds
	}
	prepare(marks, len(dst))
	done := vectorised(len(dst))
	if done > 0 {
		flatFieldAVX2(done, dst, marks, rows, &[9]float32{f.Light[0], f.Light[1], f.Light[2], f.Flat[0], f.Flat[1], f.Flat[2], f.Clip, f.Hot, f.Dimmest})
	}
	for i := done; i < len(dst); i++ {
		var c [4]float32
		for k, row := range rows {
			c[k] = float32(binary.LittleEndian.Uint16(row[2*i:]))
		}
		flat := f.Flat[0]*c[1] + f.Flat[1]*c[2] + f.Flat[2]*c[3]
		dst[i] = (f.Light[0]*c[0] + f.Light[1]*c[2] + f.Light[2]*c[3]) / flat
		if c[0] >= f.Clip || c[1] >= f.Clip || c[3] >= f.Hot || flat < f.Dimmest {
			marks[i/64] |= 1 << (i % 64)
		}
	}
}

// CameraField is a [FlatField] that takes the weighted light and flat through a curve, and then subtracts a veil from each.
type CameraField struct {
	FlatField
	Curve Curve
	// Scales are the curve's for the light and the flat.
	Scales [2]float32
}

// ApplyVeiled is [FlatField.Apply] with the veils of the light and the flat.
func (f *CameraField) ApplyVeiled(dst []float32, marks Marks, rows *[4][]byte, veils *[2][]float32) {
	for _, row := range rows {
		_ = row[: 2*len(dst) : len(row)] // the assembly checks no bounds
	}
	need(len(dst), veils[:]...)
	prepare(marks, len(dst))
	done := vectorised(len(dst))
	if done > 0 {
		constants := [...]float32{
			f.Light[0], f.Light[1], f.Light[2], f.Flat[0], f.Flat[1], f.Flat[2], f.Clip, f.Hot, f.Dimmest,
			f.Scales[0], f.Scales[1], f.Curve[0], f.Curve[1], f.Curve[2], f.Curve[3], f.Curve[4],
		}
		cameraFieldAVX2(done, dst, marks, rows, veils, &constants)
	}
	for i := done; i < len(dst); i++ {
		var c [4]float32
		for k, row := range rows {
			c[k] = float32(binary.LittleEndian.Uint16(row[2*i:]))
		}
		light := f.Curve.at(f.Light[0]*c[0]+f.Light[1]*c[2]+f.Light[2]*c[3], f.Scales[0]) - veils[0][i]
		flat := f.Curve.at(f.Flat[0]*c[1]+f.Flat[1]*c[2]+f.Flat[2]*c[3], f.Scales[1]) - veils[1][i]
		dst[i] = light / flat
		if c[0] >= f.Clip || c[1] >= f.Clip || c[3] >= f.Hot || flat < f.Dimmest {
			marks[i/64] |= 1 << (i % 64)
		}
	}
}

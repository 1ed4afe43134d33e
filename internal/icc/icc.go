// Package icc writes matrix-and-curve colour profiles, and recognises those of sRGB.
//
// The format is that of ICC.1:2010, profile version 4.3.
package icc

import (
	"encoding/binary"
	"math"
	"unicode/utf16"

	"github.com/tristim/tristim/colorimetry"
)

const (
	headerBytes   = 128
	tagEntryBytes = 12
	fixedOne      = 1 << 16 // 1 as an s15Fixed16Number
)

// connectionWhite is the D50 of the profile connection space.
var connectionWhite = colorimetry.XYZ{0.9642, 1, 0.8249}

// Curve takes a stored value v, from 0 to 1, to a linear one: (A v + B)^Gamma + E from v = D upwards, and C v + F below.
type Curve struct {
	Gamma, A, B, C, D, E, F float64
}

// SRGBCurve returns the curve of IEC 61966-2-1.
func SRGBCurve() Curve {
	return Curve{Gamma: 2.4, A: 1 / 1.055, B: 0.055 / 1.055, C: 1 / 12.92, D: 0.04045}
}

// At returns the linear value of v.
func (c Curve) At(v float64) float64 {
	if v < c.D {
		return c.C*v + c.F
	}
	return math.Pow(c.A*v+c.B, c.Gamma) + c.E
}

// Profile describes three channels that share a curve.
type Profile struct {
	Name  string
	Curve Curve
	// ToXYZ takes linear values to XYZ seen under White, which has Y = 1.
	ToXYZ colorimetry.Matrix
	White colorimetry.XYZ
}

type tag struct {
	signature string
	data      []byte
}

// Bytes returns the profile as a file holds it. The same profile always gives the same bytes.
func (p Profile) Bytes() []byte {
	tags := p.tags()
	table := binary.BigEndian.AppendUint32(nil, uint32(len(tags)))
	start := headerBytes + len(table) + len(tags)*tagEntryBytes
	var body []byte
	for _, t := range tags {
		table = appendIntegers(append(table, t.signature...), start+len(body), len(t.data))
		body = append(body, t.data...)
		body = append(body, make([]byte, -len(body)&3)...) // tags start on multiples of 4
	}
	return append(append(header(start+len(body)), table...), body...)
}

func (p Profile) tags() []tag {
	adapt := colorimetry.Bradford.Matrix(p.White, connectionWhite)
	m, c := adapt.Mul(p.ToXYZ), p.Curve
	curve := appendFixed(append(typed("para"), 0, 4, 0, 0), c.Gamma, c.A, c.B, c.C, c.D, c.E, c.F) // function type 4
	adaptation := typed("sf32")
	for _, row := range adapt {
		adaptation = appendFixed(adaptation, row[:]...)
	}
	tags := []tag{
		{signature: "desc", data: text(p.Name)},
		{signature: "cprt", data: text("No copyright, use freely")},
		{signature: "wtpt", data: appendFixed(typed("XYZ "), connectionWhite[:]...)},
		{signature: "chad", data: adaptation},
	}
	for i, channel := range channels {
		tags = append(tags, tag{signature: channel + "XYZ", data: appendFixed(typed("XYZ "), m[0][i], m[1][i], m[2][i])}, tag{
			signature: channel + "TRC",
			data:      curve,
		})
	}
	return tags
}

// channels are the first letters of the tags of each channel.
var channels = [3]string{"r", "g", "b"}

func header(size int) []byte {
	h := make([]byte, headerBytes)
	binary.BigEndian.PutUint32(h, uint32(size))
	copy(h[8:], "\x04\x30\x00\x00mntrRGB XYZ ")
	for i, part := range []uint16{2026, 1, 1} { // a fixed date
		binary.BigEndian.PutUint16(h[24+2*i:], part)
	}
	copy(h[36:], "acsp")
	h[67] = 1 // relative colorimetric
	copy(h[68:], appendFixed(nil, connectionWhite[:]...))
	return h
}

// typed starts a tag's data.
func typed(kind string) []byte { return append([]byte(kind), 0, 0, 0, 0) }

// text returns a multiLocalizedUnicodeType of one record.
func text(s string) []byte {
	const recordBytes, textOffset = 12, 28
	units := utf16.Encode([]rune(s))
	data := appendIntegers(append(appendIntegers(typed("mluc"), 1, recordBytes), "enUS"...), 2*len(units), textOffset)
	for _, unit := range units {
		data = binary.BigEndian.AppendUint16(data, unit)
	}
	return data
}

func appendIntegers(data []byte, values ...int) []byte {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(v))
	}
	return data
}

func appendFixed(data []byte, values ...float64) []byte {
	for _, v := range values {
		data = appendIntegers(data, int(math.Round(v*fixedOne)))
	}
	return data
}

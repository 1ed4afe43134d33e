package ptpsim

import "slices"

// Property is the code of a PTP device property.
type Property uint16

// The camera's properties.
const (
	Compression  Property = 0x5004
	FNumber      Property = 0x5007 // in hundredths
	ExposureTime Property = 0x500D // in units of 0.1 ms
	Program      Property = 0x500E
	ISO          Property = 0x500F
)

// Values of Compression, as Nikon numbers them, and of Program.
const (
	JPEG = 2
	Raw  = 4

	Manual           = 1
	AperturePriority = 3
)

type description struct {
	size     int // in bytes, unsigned
	readOnly bool
	choices  []uint32
}

var properties = map[Property]description{
	Compression:  {size: 1, choices: []uint32{JPEG, Raw}},
	FNumber:      {size: 2, choices: []uint32{280, 400, 560, 800, 1100}},
	ExposureTime: {size: 4, choices: []uint32{5, 10, 20, 40, 80, 100, 200, 400, 666, 1250, 2500, 5000, 10000, 20000, 40000}},
	Program:      {size: 2, readOnly: true, choices: []uint32{Manual, AperturePriority}},
	ISO:          {size: 2, choices: []uint32{100, 200, 400, 800}},
}

func (d description) encode(value uint32) []byte { return u32(value)[:d.size] }

// dataset returns the property's DevicePropDesc.
func (d description) dataset(p Property, current uint32) []byte {
	const enumeration = 2
	dataType, writable := uint16(2*min(d.size, 3)), byte(1) // UINT8, UINT16 and UINT32 are 2, 4 and 6
	if d.readOnly {
		writable = 0
	}
	data := slices.Concat(words(uint16(p), dataType), []byte{writable}, d.encode(d.choices[0]), d.encode(current),
		[]byte{enumeration}, u16(uint16(len(d.choices))))
	for _, choice := range d.choices {
		data = append(data, d.encode(choice)...)
	}
	return data
}

func (s *Server) onProperty(op operation) result {
	p := Property(op.parameter)
	d, ok := properties[p]
	switch {
	case !ok:
		return result{code: propertyNotSupported}
	case op.code == getPropertyDesc:
		return succeed(d.dataset(p, s.values[p]))
	case op.code == getPropertyValue:
		return succeed(d.encode(s.values[p]))
	case d.readOnly, p == ExposureTime && s.values[Program] != Manual:
		return result{code: accessDenied}
	case !slices.Contains(d.choices, op.value):
		return result{code: invalidValue}
	case s.fault != IgnoreSettings:
		s.values[p] = op.value
	}
	return succeed()
}

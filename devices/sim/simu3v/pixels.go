package simu3v

import (
	"math"

	"github.com/tristim/tristim/devices"
)

const (
	mono8        = 0x01080001
	mono10       = 0x01100003
	mono10Packed = 0x010C0004
	mono10p      = 0x010A0046
	mono12       = 0x01100005
	mono12Packed = 0x010C0006
	mono12p      = 0x010C0047
	mono14       = 0x01100025
	mono16       = 0x01100007

	sensorBits = 14
	fullScale  = 1<<sensorBits - 1
	// automaticGain is the factor on which automatic gain settles.
	automaticGain = 1.7
)

var significantBits = map[uint32]int{
	mono8: 8, mono10: 10, mono10Packed: 10, mono10p: 10, mono12: 12, mono12Packed: 12, mono12p: 12, mono14: 14, mono16: 16,
}

// settings are the registers that shape a picture, as they stood when its exposure began.
type settings struct {
	format              uint32
	bits                int
	x, y, width, height int
	gain, black, gamma  float64
	lut, testPattern    bool
}

func (c *Camera) settings() settings {
	m := c.memory
	s := settings{
		format: m.get32(pixelFormat), bits: significantBits[m.get32(pixelFormat)],
		x: int(m.get32(offsetX)), y: int(m.get32(offsetY)), width: int(m.get32(width)), height: int(m.get32(height)),
		gain: math.Pow(10, m.getFloat(gain)/20), black: m.getFloat(blackLevel), gamma: 1,
		lut: m.on(lutEnable), testPattern: m.on(testPattern),
	}
	if m.on(gainAuto) {
		s.gain = automaticGain
	}
	if m.on(gammaEnable) {
		s.gamma = m.getFloat(gamma)
	}
	if s.format == mono16 && c.options.LowMono16 {
		s.bits = sensorBits
	}
	return s
}

// response returns the value sent for each count of the sensor.
func (s settings) response() *[fullScale + 1]uint16 {
	var table [fullScale + 1]uint16
	for count := range table {
		level := math.Pow(min((float64(count)*s.gain+s.black)/fullScale, 1), s.gamma)
		if s.lut {
			level = level * level * (3 - 2*level)
		}
		table[count] = uint16(math.Round(level*fullScale)) << (16 - sensorBits) >> (16 - s.bits)
	}
	return &table
}

// develop returns the payload for a frame, whose pixels it overwrites.
func (s settings) develop(frame *devices.Frame) []byte {
	table := s.response()
	values := frame.Pix[:s.width*s.height]
	for y := range s.height {
		row := values[y*s.width:][:s.width]
		for x, count := range frame.Pix[(s.y+y)*frame.Width+s.x:][:s.width] {
			if s.testPattern {
				count = uint16(x * fullScale / s.width)
			}
			row[x] = table[min(count, fullScale)]
		}
	}
	return pack(s.format, values)
}

func occupiedBits(format uint32) int { return int(format >> 16 & 0xFF) }

func packedSize(format uint32, pixels int) int { return (pixels*occupiedBits(format) + 7) / 8 }

// pack lays out values with no padding between lines.
func pack(format uint32, values []uint16) []byte {
	out := make([]byte, packedSize(format, len(values)))
	switch format {
	case mono8:
		for i, v := range values {
			out[i] = byte(v)
		}
	case mono10p, mono12p:
		step := occupiedBits(format)
		for i, v := range values {
			shifted := v << (i * step % 8)
			out[i*step/8] |= byte(shifted)
			out[i*step/8+1] = byte(shifted >> 8)
		}
	case mono10Packed, mono12Packed:
		low := significantBits[format] - 8
		for i, v := range values {
			pair, second := i/2*3, i%2
			out[pair+2*second] = byte(v >> low)
			out[pair+1] |= byte(v&(1<<low-1)) << (4 * second)
		}
	default:
		for i, v := range values {
			le.PutUint16(out[2*i:], v)
		}
	}
	return out
}

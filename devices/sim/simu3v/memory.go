package simu3v

import "math"

// The starts of the register maps. The bootstrap map, ABRM, is at 0.
const (
	sbrm        = 0x1000
	sirm        = 0x1100
	manifest    = 0x1200
	features    = 0x2000
	description = 0x3000
)

const (
	timestamp      = 0x1F0
	timestampLatch = 0x1F8

	streamControl   = sirm + 0x04
	requiredPayload = sirm + 0x08
	maxLeader       = sirm + 0x18
	transferSize    = sirm + 0x1C
	transferCount   = sirm + 0x20
	finalTransfer1  = sirm + 0x24
	finalTransfer2  = sirm + 0x28
	maxTrailer      = sirm + 0x2C
)

// The registers of the features, as description.xml lists them. Floats have 8 bytes and the others 4.
const (
	sensorWidth = features + 8*iota
	sensorHeight
	width
	height
	offsetX
	offsetY
	pixelFormat
	payloadSize
	paramsLocked
	acquisitionMode
	acquisitionStart
	acquisitionStop
	frameRateEnable
	frameRate
	triggerSelector
	triggerMode
	triggerSource
	triggerSoftware
	exposureMode
	exposureAuto
	exposureTime
	exposureMin
	exposureMax
	gainAuto
	gain
	blackLevel
	gammaEnable
	gamma
	lutEnable
	testPattern
)

// The values of the enumerations that are not 0 for Off and 1 for On.
const (
	continuous     = 2
	singleFrame    = 1
	softwareSource = 7
)

// memory is the camera's address space.
type memory []byte

func (m memory) get32(address uint64) uint32        { return le.Uint32(m[address:]) }
func (m memory) set32(address uint64, value uint32) { le.PutUint32(m[address:], value) }
func (m memory) set64(address, value uint64)        { le.PutUint64(m[address:], value) }
func (m memory) on(address uint64) bool             { return m.get32(address) != 0 }

func (m memory) getFloat(address uint64) float64 {
	return math.Float64frombits(le.Uint64(m[address:]))
}

func (m memory) setFloat(address uint64, value float64) { m.set64(address, math.Float64bits(value)) }

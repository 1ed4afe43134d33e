package simu3v

import (
	"archive/zip"
	"bytes"
	"crypto/sha1"
	_ "embed"
	"math/bits"
	"slices"
	"time"
)

//go:embed description.xml
var descriptionXML []byte

func (c *Camera) resetRegisters() {
	file, format := descriptionXML, uint32(0x01010000)
	if c.options.Zipped {
		file, format = zipped(file), 0x01010400
	}
	m := append(make(memory, description, description+len(file)+4), file...)
	m = m[:cap(m)]
	c.memory = m
	for i, text := range []string{vendorName, c.info.Model, familyName, version, familyName, c.info.Serial} {
		copy(m[4+64*i:][:63], text)
	}
	sum := sha1.Sum(file)
	copy(m[manifest+8+0x18:], sum[:])
	for address, value := range map[uint64]uint32{
		0x000: 0x00010000, 0x1C4: 1 << 8, 0x1CC: responseMillis, 0x1D0: manifest, 0x1D8: sbrm, 0x1FC: 1,
		sbrm: 0x00010000, sbrm + 0x04: 1, sbrm + 0x14: longestTransfer, sbrm + 0x18: longestTransfer,
		sbrm + 0x1C: 1, sbrm + 0x20: sirm, sbrm + 0x28: 0x30, sbrm + 0x40: 8,
		sirm: uint32(bits.TrailingZeros32(c.options.Alignment)) << 24, sirm + 0x10: leaderSize, sirm + 0x14: trailerSize,
		manifest: 1, manifest + 8: 0x01000000, manifest + 12: format, manifest + 16: description, manifest + 24: uint32(len(file)),
		sensorWidth: uint32(c.info.Width), sensorHeight: uint32(c.info.Height),
		width: uint32(c.info.Width), height: uint32(c.info.Height), pixelFormat: mono8,
		acquisitionMode: continuous, frameRateEnable: 1, exposureMode: 1,
		exposureAuto: continuous, gainAuto: continuous, gammaEnable: 1, lutEnable: 1,
	} {
		m.set32(address, value)
	}
	for address, value := range map[uint64]float64{
		exposureMin: microseconds(c.info.MinExposure), exposureMax: microseconds(c.info.MaxExposure),
		exposureTime: microseconds(c.automaticExposure()), frameRate: 25, gain: 3, gamma: 0.45,
	} {
		m.setFloat(address, value)
	}
}

func microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }

func zipped(file []byte) []byte {
	// Writing to memory does not fail.
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	entry, _ := archive.Create("description.xml")
	_, _ = entry.Write(file)
	_ = archive.Close()
	return buffer.Bytes()
}

func (c *Camera) read(address uint64, count int) ([]byte, status) {
	if size := uint64(len(c.memory)); address > size || uint64(count) > size-address {
		return nil, badAddress
	}
	c.memory.set32(payloadSize, c.payloadBytes())
	c.memory.set64(requiredPayload, uint64(c.payloadBytes()))
	return slices.Clone(c.memory[address:][:count]), success
}

func (c *Camera) write(address uint64, data []byte) status {
	var result status
	switch len(data) {
	case 4:
		result = c.writeInteger(address, le.Uint32(data))
	case 8:
		result = c.checkFloat(address, memory(data).getFloat(0))
	default:
		result = badAlignment
	}
	selfClearing := []uint64{timestampLatch, acquisitionStart, acquisitionStop, triggerSoftware}
	if result == success && !slices.Contains(selfClearing, address) {
		copy(c.memory[address:], data)
		c.wake()
	}
	return result
}

func (c *Camera) checkFloat(address uint64, value float64) status {
	limits, writable := map[uint64][2]float64{
		exposureTime: {c.memory.getFloat(exposureMin), c.memory.getFloat(exposureMax)},
		frameRate:    {0.1, 1000}, gain: {0, 24}, blackLevel: {0, 1024}, gamma: {0.25, 4},
	}[address]
	if !writable {
		return writeProtected
	}
	return require(value >= limits[0] && value <= limits[1], badParameter)
}

// writeInteger checks a write and does whatever it sets off.
func (c *Camera) writeInteger(address uint64, value uint32) status {
	switch address {
	case timestampLatch:
		if c.options.NoClock {
			return badAddress
		}
		c.memory.set64(timestamp, c.now())
	case streamControl:
		if value&1 != 0 {
			return c.checkStream()
		}
	case maxLeader, maxTrailer, transferSize, finalTransfer1, finalTransfer2, transferCount:
		if c.streaming() {
			return accessDenied
		}
		return require(address == transferCount || value%c.options.Alignment == 0, sizeNotAligned)
	case width, height, offsetX, offsetY, pixelFormat:
		if c.memory.on(paramsLocked) || c.run != nil {
			return accessDenied
		}
		return require(c.fitsSensor(address, value), badParameter)
	case acquisitionStart:
		c.startAcquisition()
	case acquisitionStop:
		c.stopAcquisition()
	case triggerSoftware:
		if c.memory.on(triggerMode) && c.memory.get32(triggerSource) == softwareSource {
			c.expose()
		}
	case paramsLocked, acquisitionMode, frameRateEnable, triggerSelector, triggerMode, triggerSource,
		exposureMode, exposureAuto, gainAuto, gammaEnable, lutEnable, testPattern:
	default:
		return writeProtected
	}
	return success
}

func (c *Camera) fitsSensor(address uint64, value uint32) bool {
	fits := func(other, limit uint64) bool {
		return uint64(value)+uint64(c.memory.get32(other)) <= uint64(c.memory.get32(limit))
	}
	switch address {
	case width:
		return value > 0 && fits(offsetX, sensorWidth)
	case height:
		return value > 0 && fits(offsetY, sensorHeight)
	case offsetX:
		return fits(width, sensorWidth)
	case offsetY:
		return fits(height, sensorHeight)
	}
	return significantBits[value] != 0
}

// checkStream says whether the stream may be enabled.
func (c *Camera) checkStream() status {
	if c.halted[streamEndpoint] {
		return endpointHalted
	}
	get := func(address uint64) uint64 { return uint64(c.memory.get32(address)) }
	room := get(transferSize)*get(transferCount) + get(finalTransfer1) + get(finalTransfer2)
	return require(room >= uint64(c.payloadBytes()) && get(maxLeader) >= leaderSize && get(maxTrailer) >= trailerSize, sizesDisagree)
}

func require(condition bool, otherwise status) status {
	if condition {
		return success
	}
	return otherwise
}

func (c *Camera) streaming() bool { return c.memory.get32(streamControl)&1 != 0 }

// now is the camera's clock in nanoseconds. Each reading is later than the one before, however coarse the host's clock.
func (c *Camera) now() uint64 {
	c.clock = max(c.clock+1, uint64(time.Since(c.powerUp)))
	return c.clock
}

func (c *Camera) payloadBytes() uint32 {
	m := c.memory
	return uint32(packedSize(m.get32(pixelFormat), int(m.get32(width))*int(m.get32(height))))
}

package simu3v

import (
	"context"
	"math"
	"slices"
	"time"
)

const (
	leaderSize  = 52
	trailerSize = 32
)

// acquisition lasts from AcquisitionStart to AcquisitionStop.
type acquisition struct {
	ctx      context.Context
	cancel   context.CancelFunc
	started  time.Time
	exposing bool
	blocks   uint64
	// loaded is the exposure that the sensor was last given.
	loaded time.Duration
}

// picture is a payload with what its leader says.
type picture struct {
	settings  settings
	timestamp uint64
	payload   []byte
}

func (c *Camera) startAcquisition() {
	if c.run == nil {
		ctx, cancel := context.WithCancel(context.Background())
		c.run = &acquisition{ctx: ctx, cancel: cancel, started: time.Now(), loaded: c.exposure()}
		c.wake()
	}
}

func (c *Camera) stopAcquisition() {
	if c.run != nil {
		c.run.cancel()
		c.run = nil
	}
}

func (c *Camera) automaticExposure() time.Duration {
	return min(max(10*time.Millisecond, c.info.MinExposure), c.info.MaxExposure)
}

func (c *Camera) exposure() time.Duration {
	if c.memory.on(exposureAuto) {
		return c.automaticExposure()
	}
	return time.Duration(math.Round(c.memory.getFloat(exposureTime) * float64(time.Microsecond)))
}

// runFree starts a frame for a waiting host if no trigger is needed, so the host's pace is the frame rate.
func (c *Camera) runFree() {
	if !c.memory.on(triggerMode) {
		c.expose()
	}
}

// expose starts a frame, unless one is under way. If the sensor fails, no frame comes.
func (c *Camera) expose() {
	run := c.run
	if run == nil || run.exposing || !c.streaming() || time.Since(run.started) < c.options.StartTime {
		return
	}
	exposure := c.exposure()
	if c.options.LateExposure {
		exposure, run.loaded = run.loaded, exposure
	}
	run.exposing = true
	p := picture{settings: c.settings(), timestamp: c.now() / uint64(max(c.options.FrameTick, 1))}
	if c.options.LittleMemory && c.submitted < 2 {
		c.faults[DiscardedData] = 1
	}
	c.workers.Go(func() {
		frame, err := c.sensor.Capture(run.ctx, exposure)
		if err == nil {
			p.payload = p.settings.develop(frame)
		}
		c.mu.Lock()
		defer c.mu.Unlock()
		run.exposing = false
		if err != nil || c.run != run || !c.streaming() {
			return
		}
		c.transmit(p)
		c.previous = p
		if c.memory.get32(acquisitionMode) == singleFrame {
			c.stopAcquisition()
		}
		c.wake()
	})
}

// transmit queues a picture, spoilt by any fault that is due.
func (c *Camera) transmit(p picture) {
	run, old := c.run, c.previous
	switch {
	case old.payload != nil && c.strikes(StaleFrame):
		c.sendBlock(old.leader(run.blocks), old.payload, old.trailer(run.blocks, success))
		run.blocks++
	case run.blocks > 0 && c.strikes(RepeatedFrame):
		old.timestamp = p.timestamp
		c.sendBlock(old.leader(run.blocks-1), old.payload, old.trailer(run.blocks-1, success))
	}
	id := run.blocks
	run.blocks++
	leader, payload, trailer := p.leader(id), p.payload, p.trailer(id, success)
	switch {
	case c.strikes(NoFrame):
		return
	case c.strikes(UnplugInFrame):
		c.unplug()
		return
	case c.strikes(StalledStream):
		c.halted[streamEndpoint] = true
		return
	case c.strikes(GarbageFrame):
		leader = noise(leaderSize)
	case c.strikes(ShortFrame):
		payload = payload[:len(payload)/2]
	case c.strikes(MixedBlocks):
		trailer = p.trailer(id+1, success)
	case c.strikes(DiscardedData):
		payload, trailer = slices.Clone(payload), p.trailer(id, dataDiscarded)
		clear(payload[len(payload)/2:])
	}
	c.sendBlock(leader, payload, trailer)
	if c.strikes(ExtraFrame) {
		c.sendBlock(p.leader(run.blocks), p.payload, p.trailer(run.blocks, success))
		run.blocks++
	}
}

// sendBlock cuts the payload into the transfers that the host asked for.
func (c *Camera) sendBlock(leader, payload, trailer []byte) {
	transfers := [][]byte{leader}
	cut := func(register uint64) bool {
		n := min(int(c.memory.get32(register)), len(payload))
		if n > 0 {
			transfers, payload = append(transfers, payload[:n]), payload[n:]
		}
		return n > 0
	}
	for range c.memory.get32(transferCount) {
		if !cut(transferSize) {
			break
		}
	}
	cut(finalTransfer1)
	cut(finalTransfer2)
	c.send(streamEndpoint, append(transfers, trailer)...)
}

func blockHeader(magic string, size uint16, id uint64) []byte {
	return le.AppendUint64(le.AppendUint16(append([]byte(magic), 0, 0), size), id)
}

func (p picture) leader(id uint64) []byte {
	const image = 1
	packet := le.AppendUint64(append(blockHeader("U3VL", leaderSize, id), 0, 0, image, 0), p.timestamp)
	s := p.settings
	for _, field := range []uint32{s.format, uint32(s.width), uint32(s.height), uint32(s.x), uint32(s.y), 0} {
		packet = le.AppendUint32(packet, field)
	}
	return packet
}

func (p picture) trailer(id uint64, result status) []byte {
	packet := le.AppendUint32(blockHeader("U3VT", trailerSize, id), uint32(result))
	return le.AppendUint32(le.AppendUint64(packet, uint64(len(p.payload))), uint32(p.settings.height))
}

package simu3v

// Fault is a way for the camera to misbehave.
type Fault int

// Faults of the control channel, each of which spoils one command.
const (
	// Silence ignores the command.
	Silence Fault = iota + 1
	// Garbage answers with noise.
	Garbage
	// ErrorStatus refuses the command with the generic error.
	ErrorStatus
	// OldAck sends an acknowledgement with the previous id and other data before the right one.
	OldAck
	// LostAck carries the command out but does not answer.
	LostAck
	// EndlessPending promises an answer that never comes.
	EndlessPending
)

// Faults of the stream, each of which spoils one frame.
const (
	// NoFrame sends nothing.
	NoFrame Fault = iota + 100
	// GarbageFrame sends noise for the leader.
	GarbageFrame
	// ShortFrame sends half of the payload, though the trailer claims all of it.
	ShortFrame
	// StaleFrame first sends the previous picture, with its old timestamp and a new block id.
	StaleFrame
	// RepeatedFrame first sends the previous picture, with its old block id and a new timestamp.
	RepeatedFrame
	// ExtraFrame sends the picture a second time as a new block, as a bouncing trigger would.
	ExtraFrame
	// DiscardedData blanks part of the payload and says so in the trailer.
	DiscardedData
	// MixedBlocks ends the frame with the trailer of another block.
	MixedBlocks
	// StalledStream halts the stream endpoint.
	StalledStream
	// UnplugInFrame unplugs the camera while it exposes.
	UnplugInFrame
)

// Inject makes a fault happen at its next count opportunities. A count of 0 ends it.
func (c *Camera) Inject(fault Fault, count int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faults[fault] = count
}

// Unplug disconnects the camera for good.
func (c *Camera) Unplug() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unplug()
}

func (c *Camera) unplug() {
	c.unplugged = true
	c.stopAcquisition()
	c.wake()
}

// strikes reports whether a fault is due, and counts it.
func (c *Camera) strikes(fault Fault) bool {
	if c.faults[fault] <= 0 {
		return false
	}
	c.faults[fault]--
	return true
}

func noise(length int) []byte {
	data := make([]byte, length)
	for i := range data {
		data[i] = byte(i*151 + 89)
	}
	return data
}

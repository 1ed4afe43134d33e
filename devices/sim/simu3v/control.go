package simu3v

type status uint16

const (
	success        status = 0
	notImplemented status = 0x8001
	badParameter   status = 0x8002
	badAddress     status = 0x8003
	writeProtected status = 0x8004
	badAlignment   status = 0x8005
	accessDenied   status = 0x8006
	badHeader      status = 0x800E
	genericError   status = 0x8FFF
	endpointHalted status = 0xA002
	sizeNotAligned status = 0xA003
	sizesDisagree  status = 0xA004
	dataDiscarded  status = 0xA100
)

const (
	readMemory  = 0x0800
	writeMemory = 0x0802
	pendingAck  = 0x0805
	wantsAck    = 0x4000

	responseMillis  = 200
	longestTransfer = 1024
)

// serve carries out one command and queues its acknowledgement. What is not a command is ignored.
func (c *Camera) serve(packet []byte) {
	if len(packet) < 12 || string(packet[:4]) != "U3VC" || c.strikes(Silence) {
		return
	}
	command, id := le.Uint16(packet[6:]), le.Uint16(packet[10:])
	pending := ack(success, pendingAck, id, []byte{0, 0, responseMillis, 0})
	switch {
	case c.strikes(Garbage):
		c.send(ackEndpoint, noise(16))
		return
	case c.strikes(ErrorStatus):
		c.send(ackEndpoint, ack(genericError, command+1, id, nil))
		return
	case c.strikes(EndlessPending):
		c.send(ackEndpoint, pending)
		return
	}
	reply, result := c.execute(command, packet)
	if le.Uint16(packet[4:])&wantsAck == 0 || c.strikes(LostAck) {
		return
	}
	if c.strikes(OldAck) {
		c.send(ackEndpoint, ack(success, command+1, id-1, noise(len(reply))))
	}
	if c.options.PendingAcks && command == writeMemory {
		c.send(ackEndpoint, pending)
	}
	c.send(ackEndpoint, ack(result, command+1, id, reply))
}

func (c *Camera) execute(command uint16, packet []byte) ([]byte, status) {
	body := packet[12:]
	switch {
	case int(le.Uint16(packet[8:])) != len(body) || len(packet) > longestTransfer:
		return nil, badHeader
	case command == readMemory:
		if len(body) != 12 || le.Uint16(body[8:]) != 0 || le.Uint16(body[10:]) > longestTransfer-12 {
			return nil, badParameter
		}
		return c.read(le.Uint64(body), int(le.Uint16(body[10:])))
	case command == writeMemory:
		if len(body) <= 8 {
			return nil, badParameter
		}
		if result := c.write(le.Uint64(body), body[8:]); result != success {
			return nil, result
		}
		return le.AppendUint16([]byte{0, 0}, uint16(len(body)-8)), success
	}
	return nil, notImplemented
}

func ack(result status, command, id uint16, payload []byte) []byte {
	packet := []byte("U3VC")
	for _, field := range []uint16{uint16(result), command, uint16(len(payload)), id} {
		packet = le.AppendUint16(packet, field)
	}
	return append(packet, payload...)
}

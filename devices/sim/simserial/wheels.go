package simserial

import (
	"context"
	"strconv"
	"strings"

	"github.com/tristim/tristim/devices"
)

// mechanism is a wheel that knows where it is.
type mechanism struct {
	wheel devices.Wheel
	slot  int
}

// parse returns the slot that a number names, if there is one.
func (m *mechanism) parse(number string) (slot int, ok bool) {
	slot, err := strconv.Atoi(number)
	return slot, err == nil && slot >= 1 && slot <= m.wheel.Slots()
}

// turn reports whether the wheel arrived.
func (m *mechanism) turn(ctx context.Context, slot int) bool {
	if m.wheel.Move(ctx, slot) != nil {
		return false
	}
	m.slot = slot
	return true
}

func (m *mechanism) genericStep(ctx context.Context, w *wire) {
	command, ok := w.readUntil("\r\n")
	if !ok || command == "" {
		return
	}
	number, isMove := strings.CutPrefix(command, "GOTO ")
	slot, exists := m.parse(number)
	switch {
	case command == "POS?":
		w.write(strconv.Itoa(m.slot) + "\r\n")
	case isMove && exists && m.turn(ctx, slot):
		w.write("OK\r\n")
	default:
		w.write("ERR\r\n")
	}
}

// fw102c is a Thorlabs wheel. When jammed it prompts as usual, from where it was.
type fw102c struct {
	*mechanism
	settings map[string]string
}

func newFW102C(m *mechanism) *fw102c {
	size := "6"
	if m.wheel.Slots() > 6 {
		size = "12"
	}
	return &fw102c{m, map[string]string{"pcount": size, "speed": "1", "sensors": "1", "trig": "0", "baud": "1"}}
}

func (f *fw102c) step(ctx context.Context, w *wire) {
	if command, ok := w.readUntil("\r"); ok {
		w.write(command + "\r")
		w.write(f.answer(ctx, command) + "> ")
	}
}

func (f *fw102c) answer(ctx context.Context, command string) string {
	const invalid = "Command error CMD_ARG_INVALID\n"
	key, value, isSetting := strings.Cut(command, "=")
	queried, isQuery := strings.CutSuffix(command, "?")
	switch {
	case command == "*idn?":
		return "THORLABS FW102C/FW212C Filter Wheel version 1.07\r"
	case command == "pos?":
		return strconv.Itoa(f.slot) + "\r"
	case isQuery && f.settings[queried] != "":
		return f.settings[queried] + "\r"
	case isSetting && key == "pos":
		slot, exists := f.parse(value)
		if !exists {
			return invalid
		}
		f.turn(ctx, slot)
	case isSetting && f.settings[key] != "":
		allowed := value == "0" || value == "1"
		if key == "pcount" {
			allowed = value == "6" || value == "12"
		}
		if !allowed {
			return invalid
		}
		f.settings[key] = value
	case command != "save":
		return "Command error CMD_NOT_DEFINED\n"
	}
	return ""
}

// lambda is a Sutter 10-3 with wheel A alone. It ignores a repeated command, and when jammed it never finishes.
type lambda struct {
	*mechanism
	onLine bool
	last   int
	speed  byte
}

func (l *lambda) step(ctx context.Context, w *wire) {
	b, ok := w.readByte()
	if !ok || int(b) == l.last || l.onLine == (b == 0xEE) {
		return
	}
	l.last = int(b)
	w.write(string([]byte{b}))
	switch position := int(b % 16); {
	case b == 0xEE, b == 0xEF:
		l.onLine = b == 0xEE
	case b == 0xFD:
		w.write("10-3WA-25WB-NCWC-NCSA-VSSB-VS")
	case b == 0xCC:
		// Wheel A's byte, and two that stand for the other wheels and the shutters.
		w.write(string([]byte{l.speed<<4 | byte(l.slot-1), 0x80, 0xAC}))
	case b < 128 && position < 10:
		l.speed = b >> 4
		if !l.turn(ctx, position+1) {
			return
		}
	}
	w.write("\r")
}

// ifw is an Optec wheel. Until it is homed, it has the names of the five-slot wheel that was in it before.
type ifw struct {
	*mechanism
	serialMode, homed bool
}

// model returns a letter and a firmware version that go with the wheel's size.
func (f *ifw) model() (letter, firmware string) {
	switch f.wheel.Slots() {
	case 6:
		return "C", "3.02"
	case 7:
		return "I", "2.04"
	case 8:
		return "F", "2.04"
	case 9:
		return "A", "3.02"
	}
	return "A", "2.04"
}

func (f *ifw) step(ctx context.Context, w *wire) {
	command, ok := w.readUntil("\n\r")
	if !ok || !f.serialMode && command != "WSMODE" {
		return
	}
	if answer := f.answer(ctx, command); answer != "" {
		w.write(answer + "\n\r")
	}
}

func (f *ifw) answer(ctx context.Context, command string) string {
	if number, isMove := strings.CutPrefix(command, "WGOTO"); isMove {
		slot, exists := f.parse(number)
		if !exists {
			return "ER=5"
		}
		if !f.turn(ctx, slot) {
			return "ER=4"
		}
		return "*"
	}
	letter, firmware := f.model()
	switch command {
	case "WSMODE":
		f.serialMode = true
		return "!"
	case "WEXITS":
		f.serialMode = false
		return "END"
	case "WFILTR":
		return strconv.Itoa(f.slot)
	case "WHOME", "WHOMES":
		if !f.turn(ctx, 1) {
			return "ER=1"
		}
		f.homed = true
		return letter
	case "WIDENT":
		return letter
	case "WREAD", "WREADS":
		if !f.homed {
			return strings.Repeat("EARLIER ", 5)
		}
		return strings.Repeat("FILTER  ", f.wheel.Slots())
	case "WVAAAA":
		return "V= " + firmware
	}
	return ""
}

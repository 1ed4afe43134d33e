package serial

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/creack/pty"

	"github.com/tristim/tristim/internal/expect"
)

func TestOpenIsExclusive(t *testing.T) {
	master, slave, err := pty.Open()
	expect.NoError(t, err)
	defer master.Close()
	defer slave.Close()
	for range 2 {
		port, err := Open(slave.Name(), 9600)
		expect.NoError(t, err)
		_, err = Open(slave.Name(), 9600)
		expect.Equal(t, "busy", errors.Is(err, ErrBusy), true)
		expect.NoError(t, port.Close())
	}
}

func TestOpenSaysWhatToFix(t *testing.T) {
	name := filepath.Join(t.TempDir(), "tty")
	_, err := Open(name, 9600)
	expect.Error(t, err, name, "does not exist", "cable")
	expect.NoError(t, os.WriteFile(name, nil, 0o600))
	_, err = Open(name, 9600)
	expect.Error(t, err, name, "is a serial port")
	_, err = Open(name, 0)
	expect.Error(t, err, "baud rate")
	expect.Error(t, explain(name, fs.ErrPermission), name, "dialout")
}

func TestListClass(t *testing.T) {
	root := t.TempDir()
	for name, text := range map[string]string{
		"usb/idVendor": "0403\n", "usb/idProduct": "6001\n", "usb/serial": "A1\n", "usb/interface/ttyUSB0/port_number": "0\n",
		"platform/uart/id": "", "class/tty0/dev": "", "class/ttyACM0/dev": "", "class/ttyUSB0/dev": "",
		"class/ttyS0/type": "4\n", "class/ttyS1/type": "0\n",
	} {
		path := filepath.Join(root, name)
		expect.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		expect.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	}
	for tty, device := range map[string]string{"ttyACM0": "usb/interface", "ttyUSB0": "usb/interface/ttyUSB0", "ttyS0": "platform/uart", "ttyS1": "platform/uart"} {
		expect.NoError(t, os.Symlink(filepath.Join(root, device), filepath.Join(root, "class", tty, "device")))
	}
	got, err := listClass(filepath.Join(root, "class"))
	expect.NoError(t, err)
	want := []Info{{"/dev/ttyACM0", "0403", "6001", "A1"}, {Name: "/dev/ttyS0"}, {"/dev/ttyUSB0", "0403", "6001", "A1"}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestProductIsReadFromSysfs(t *testing.T) {
	usb, class := t.TempDir(), t.TempDir()
	for name, text := range map[string]string{"idVendor": "0403\n", "manufacturer": "Thorlabs\n", "product": "FW102C\n"} {
		expect.NoError(t, os.WriteFile(filepath.Join(usb, name), []byte(text), 0o600))
	}
	expect.NoError(t, os.MkdirAll(filepath.Join(usb, "1-1:1.0", "ttyUSB0"), 0o700))
	expect.NoError(t, os.Mkdir(filepath.Join(class, "ttyUSB0"), 0o700))
	expect.NoError(t, os.Symlink(filepath.Join(usb, "1-1:1.0", "ttyUSB0"), filepath.Join(class, "ttyUSB0", "device")))
	expect.Equal(t, "product", productIn(class, "/dev/ttyUSB0"), "Thorlabs FW102C")
	expect.Equal(t, "product of another port", productIn(class, "/dev/ttyS0"), "")
}

package gphoto

import (
	"fmt"
	"strings"

	"github.com/tristim/tristim/devices"
)

const (
	wakeAdvice = "switch the camera off and on, check that its card has room, and turn off its automatic power-off"
	plugAdvice = "check the cable, the battery and the port, and that the camera is on and in PTP mode"
	dialAdvice = "turn the mode dial to M"
	rawAdvice  = "set the image quality to RAW in the camera's menu"
)

// diagnoses are tried in order on gphoto2's complaint, in lower case.
var diagnoses = []struct {
	signs  []string
	kind   error
	advice string
}{
	{[]string{"permission denied"}, devices.ErrRefused,
		"give your user access to the camera (the plugdev group, or a udev rule), and plug it in again"},
	{[]string{"could not claim", "could not lock"}, devices.ErrRefused,
		"another program holds the camera, usually the desktop: unmount it in the file manager, or end gvfsd-gphoto2 (ptpcamerad on macOS); failing that, check your access to the USB device"},
	{[]string{"out of focus"}, devices.ErrRefused, "switch the lens to manual focus"},
	{[]string{"store full", "not enough free space", "no space left"}, devices.ErrRefused,
		"make room on the camera's card and in the temporary folder"},
	{[]string{"timeout", "timed out"}, devices.ErrNoReply, wakeAdvice},
	{[]string{
		"no camera found", "could not detect any camera", "could not find the requested device", "unknown port",
		"failed to connect", "connection re", "broken pipe", "i/o problem", "i/o error", "could not get image",
	}, devices.ErrDisconnected, plugAdvice},
	{[]string{"unknown model"}, devices.ErrRefused, "give the model as gphoto2 --auto-detect prints it, or leave it out"},
	{[]string{"failed to set", "read only", "was not set"}, devices.ErrRefused, dialAdvice + " and close the camera's menus"},
	{[]string{"busy"}, devices.ErrRefused, "close the camera's menus and live view, and let it finish writing"},
}

// diagnose turns gphoto2's complaint into a kind of fault and what to do about it.
func diagnose(stderr string) error {
	complaint := summarise(stderr)
	lower := strings.ToLower(complaint)
	for _, d := range diagnoses {
		for _, sign := range d.signs {
			if strings.Contains(lower, sign) {
				return fmt.Errorf("%w (gphoto2 says %q): %s", d.kind, complaint, d.advice)
			}
		}
	}
	return fmt.Errorf("%w (gphoto2 says %q): check the camera's display, card and cable, and switch it to manual focus", devices.ErrRefused, complaint)
}

// summarise puts a complaint on one line, less its decoration and the advice on debugging.
func summarise(stderr string) string {
	complaint, _, _ := strings.Cut(stderr, "For debugging messages")
	complaint = strings.NewReplacer("*** Error ***", "", "***", "").Replace(complaint)
	return strings.Join(strings.Fields(complaint), " ")
}

package indi

import (
	"context"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv/inditest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func expectFault(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	expect.Error(t, err, parts...)
	if !errors.Is(err, kind) {
		t.Errorf("%q is not %q", err, kind)
	}
}

func noise(seed uint64, count int) []uint16 {
	random := rand.New(rand.NewPCG(1, seed))
	pix := []uint16{0, 65535}
	for len(pix) < count {
		pix = append(pix, uint16(random.Uint32()))
	}
	return pix
}

// listen serves one client on loopback.
func listen(t *testing.T, serve func(net.Conn)) Options {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	expect.NoError(t, err)
	var serving sync.WaitGroup
	serving.Go(func() {
		if connection, err := listener.Accept(); err == nil {
			defer connection.Close()
			serve(connection)
		}
	})
	t.Cleanup(func() {
		expect.NoError(t, listener.Close())
		serving.Wait()
	})
	return Options{Server: listener.Addr().String(), Device: "D", Timeout: time.Second}
}

func numbers(verb, property, state, member, value string) string {
	one := map[string]string{"def": "def", "set": "one"}[verb]
	return fmt.Sprintf("<%sNumberVector device='D' name='%s' state='%s'>\n "+
		"<%sNumber name='%s' min='0' max='5'>\n  %s\n </%[4]sNumber>\n</%[1]sNumberVector>\n",
		verb, property, state, one, member, value)
}

// scripted is a device D that is connected already, and gives one answer to any request for a change.
// Its properties come as a real driver's do: a set before its def, and zeros that are filled in later.
func scripted(t *testing.T, answer, slotAfter string) Options {
	return listen(t, func(client net.Conn) {
		defined := map[string]string{
			"CONNECTION":   "<defSwitchVector device='D' name='CONNECTION' state='Ok'><defSwitch name='CONNECT'>On</defSwitch></defSwitchVector>",
			"CCD_EXPOSURE": numbers("def", "CCD_EXPOSURE", "Idle", "CCD_EXPOSURE_VALUE", "1"),
			"FILTER_SLOT":  numbers("def", "FILTER_SLOT", "Ok", "FILTER_SLOT_VALUE", "1"),
		}
		for requests := xml.NewDecoder(client); ; {
			var request struct {
				XMLName xml.Name
				Name    string `xml:"name,attr"`
			}
			switch err := requests.Decode(&request); {
			case err != nil:
				return
			case request.XMLName.Local == "newNumberVector":
				fmt.Fprint(client, answer)
				defined["FILTER_SLOT"] = numbers("def", "FILTER_SLOT", "Ok", "FILTER_SLOT_VALUE", slotAfter)
			case request.Name != "":
				fmt.Fprint(client, defined[request.Name])
			case request.XMLName.Local == "getProperties":
				fmt.Fprint(client, "<?xml version='1.0'?>\n<message device='D' message='5 \xb5m \x01 \u00b0C'/>", numbers("set", "", "Ok", "", ""),
					numbers("set", "CCD_INFO", "Ok", "CCD_MAX_X", "9"), numbers("def", "CCD_INFO", "Idle", "CCD_MAX_X", "0"),
					defined["CONNECTION"], defined["CCD_EXPOSURE"], defined["FILTER_SLOT"], numbers("set", "CCD_INFO", "Ok", "CCD_MAX_X", "4"))
			}
		}
	})
}

func blob(property, format string, file []byte) string {
	return fmt.Sprintf("<setBLOBVector device='D' name='%s' state='Ok'><oneBLOB name='%[1]s' format='%s'>\n%s\n</oneBLOB></setBLOBVector>",
		property, format, base64.StdEncoding.EncodeToString(file))
}

func TestWhatACameraMaySend(t *testing.T) {
	exposure := func(state, value string) string {
		return numbers("set", "CCD_EXPOSURE", state, "CCD_EXPOSURE_VALUE", value)
	}
	file := func(seed uint64, cards ...string) []byte { return inditest.FITS(4, 4, noise(seed, 16), cards...) }
	altered := func(card, to string) string {
		return blob("CCD1", ".fits", []byte(strings.Replace(string(file(1, "NAXIS3  = 3")), card, to, 1)))
	}
	redefined := numbers("def", "CCD_EXPOSURE", "Busy", "CCD_EXPOSURE_VALUE", "0.4")
	const disconnection = "<setSwitchVector device='D' name='CONNECTION'><oneSwitch name='CONNECT'>Off</oneSwitch></setSwitchVector>"
	busy, ours, old := exposure("Busy", "0.5"), blob("CCD1", ".fits", file(1, "EXPTIME = 5.000000E-01")), blob("CCD1", ".fits", file(2))
	for name, c := range map[string]struct {
		answer string
		kind   error
		says   string
	}{
		"an old picture first":    {answer: exposure("Busy", "0.1") + old + exposure("Ok", "0") + busy + ours},
		"a guide sensor's":        {answer: busy + blob("CCD2", ".fits", file(2)) + ours},
		"a property defined anew": {answer: busy + "<delProperty device='D' name='CCD_EXPOSURE'/>" + redefined + ours},
		"a disconnection":         {answer: busy + disconnection, kind: devices.ErrDisconnected},
		"an error in the log":     {answer: busy + "<message device='D' message='[ERROR] no catalogue'/>" + ours},
		"Ok without a picture":    {answer: busy + exposure("Ok", "0"), kind: devices.ErrNoReply},
		"a picture without Busy":  {answer: ours, kind: devices.ErrNoReply},
		"an alert": {answer: "<message device='D' message='too hot'/>" + exposure("Alert", "0"),
			kind: devices.ErrRefused, says: "too hot"},
		"an abort":         {answer: busy + exposure("Idle", "0"), kind: devices.ErrRefused, says: "aborted"},
		"a dead driver":    {answer: busy + "<delProperty device='D'/>", kind: devices.ErrDisconnected},
		"another exposure": {answer: busy + blob("CCD1", ".fits", file(1, "EXPTIME = 2")), kind: devices.ErrBadReply, says: "for 2 s"},
		"a mosaic":         {answer: busy + blob("CCD1", ".fits", file(1, "BAYERPAT= 'RGGB'")), kind: devices.ErrBadReply, says: "colour"},
		"eight bits":       {answer: busy + altered("  16", "   8"), kind: devices.ErrBadReply, says: "8 bits"},
		"three axes":       {answer: busy + altered("   2", "   3"), kind: devices.ErrBadReply, says: "3 planes"},
		"compression":      {answer: busy + blob("CCD1", ".fits.fz", file(1)), kind: devices.ErrBadReply, says: ".fits.fz"},
		"half a picture":   {answer: busy + blob("CCD1", ".fits", file(1)[:2890]), kind: devices.ErrBadReply},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			camera, err := OpenCamera(t.Context(), CameraOptions{Options: scripted(t, c.answer, "1")})
			expect.NoError(t, err)
			defer camera.Close()
			frame, err := camera.Capture(t.Context(), 500*time.Millisecond)
			if c.kind != nil {
				expectFault(t, err, c.kind, "INDI camera D", c.says)
				return
			}
			expect.NoError(t, err)
			expect.Equal(t, "the pixels are the new picture's", slices.Equal(frame.Pix, noise(1, 16)), true)
		})
	}
}

func TestOkProvesNothingByItself(t *testing.T) {
	t.Parallel()
	ok := func(slot string) string { return numbers("set", "FILTER_SLOT", "Ok", "FILTER_SLOT_VALUE", slot) }
	// The first Ok is left over from an earlier move.
	wheel, err := OpenWheel(t.Context(), WheelOptions{Options: scripted(t, ok("2")+ok("1"), "1")})
	expect.NoError(t, err)
	defer wheel.Close()
	expectFault(t, wheel.Move(t.Context(), 2), devices.ErrRefused, "holds FILTER_SLOT_VALUE=1")
}

func TestWhatIsNoServer(t *testing.T) {
	t.Parallel()
	saying := func(text string) Options {
		return listen(t, func(client net.Conn) {
			fmt.Fprint(client, text)
			_, _ = io.Copy(io.Discard, client)
		})
	}
	open := func(ctx context.Context, options Options) error {
		_, err := OpenCamera(ctx, CameraOptions{Options: options})
		return err
	}
	expectFault(t, open(t.Context(), saying("")), devices.ErrNoReply, "is INDI")
	expectFault(t, open(t.Context(), saying("<<<")), devices.ErrBadReply, "is INDI")
	expectFault(t, open(t.Context(), listen(t, func(net.Conn) {})), devices.ErrDisconnected, "indiserver")
	expectFault(t, open(t.Context(), Options{Command: []string{"./no-such-driver"}}), devices.ErrDisconnected, "no-such-driver")
	expect.Error(t, open(t.Context(), Options{}), "camera.port", "camera.command")
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	expectFault(t, open(ctx, saying("")), context.DeadlineExceeded)
}

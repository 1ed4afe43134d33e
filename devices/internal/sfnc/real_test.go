package sfnc_test

import (
	"compress/gzip"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/devices/internal/sfnc"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

var supported = []string{"Mono16", "Mono12", "Mono12p", "Mono12Packed", "Mono10", "Mono8"}

// A step is a setting, and the write that the description prescribes for it.
type step struct {
	Feature string `json:"feature"`
	Value   string `json:"value"`
	write   string
}

// realCameras lists writes that were worked out from the XML text. Aravis must make them too.
var realCameras = []struct {
	file          string
	seed          func() *memory
	gain          float64
	width, height int
	steps         []step
}{
	{"Allied_Vision_1800_U-811m", seedAlvium, 6, 2848, 2848, []step{
		{"PixelFormat", "Mono12", "10100000=05001001"},
		{"ExposureAuto", "Off", "1b1c1000=00000000"},
		{"Gamma", "1", "10430100=0000803f"},
		{"Gain", "6", "10410000=0000c040"},
		{"TriggerSource", "Software", "1030100c=00000000"},
		{"TriggerMode", "On", "1030005c=01000000"},
		{"ExposureTime", "20000", "10240000=000000000088d340"},
		{"TriggerSoftware", "", "103000dc=01000000"},
	}},
	{"Basler-a2A2600-20gmBAS", seedAce2, 20, 2600, 2160, []step{
		{"PixelFormat", "Mono12", "10007894=01100005"},
		{"ExposureAuto", "Off", "10001b38=00000000"},
		{"Gamma", "1", "1000344c=00010000"},
		{"Gain", "20", "10000f00=000a0000"}, // 65536 x 10^(20/20)
		{"TriggerSource", "Software", "10008060=00000000"},
		{"TriggerMode", "On", "10001278=00000001"},
		{"ExposureTime", "20000", "10000f10=00004e20"},
		{"TriggerSoftware", "", "10000bdc=00000001"},
	}},
	{"Basler-acA1300-30gm", seedAce, 0, 1296, 966, []step{
		{"PixelFormat", "Mono12", "30024=00000005"},
		{"ExposureAuto", "Off", "40424=00000000"},
		{"GammaEnable", "false", "20504=00000000"},
		{"GainRaw", "300", "20024=0000012c"},
		{"TriggerSource", "Software", "40244=00000000"},
		{"TriggerMode", "On", "40204=00000001"},
		{"ExposureTimeAbs", "20000", "40464=00004e20"},
		{"TriggerSoftware", "", "40224=00000001"},
	}},
	{"FLIR-BFS-U3-161S7M", seedBlackfly, 10, 5320, 3032, []step{
		{"PixelFormat", "Mono16", "86008=07001001"},
		{"AdcBitDepth", "Bit12", "860a8=02000000"},
		{"ExposureAuto", "Off", "c2008=00000000"},
		{"GammaEnable", "false", "101024=00000000"},
		// 10 x 2^14 / 6.0206 = 27213.2. Above a half, Aravis truncates where we round.
		{"Gain", "10", "104804=4d6a0000"},
		{"TriggerSource", "Software", "c8c28=1f000000"},
		{"TriggerMode", "On", "c8424=01000000"},
		{"ExposureTime", "20000", "c1004=204e0000"},
		{"TriggerSoftware", "", "c8824=01000000"},
	}},
	{"Chameleon3_CM3-U3-13Y3M", seedChameleon, 6, 1280, 1024, []step{
		{"PixelFormat", "Mono16", "fffff0f04070=00000005"},
		{"ExposureAuto", "Off", "fffff0f0081c=000000c2"},
		{"GainAuto", "Off", "fffff0f00820=000000c2"},
		{"Gain", "6", "fffff0f00928=0000c040"},
		{"pgrDefectPixelCorrectionEnable", "false", "fffff0f01a60=00000080"},
		{"ExposureTime", "20000", "fffff0f00918=0ad7a33c"},
	}},
	{"MV-CA013-A0UM", seedHikrobot, 3.59, 1280, 1024, []step{
		{"PixelFormat", "Mono12", "30610=05001001"},
		{"ExposureAuto", "Off", "30b08=00000000"},
		{"HDREnable", "false", "31450=00000000"},
		{"SharpnessEnable", "false", "31314=00000000"},
		{"DigitalShiftEnable", "false", "31244=bc020000"},
		{"TriggerSource", "Software", "308d8=07000000"},
		{"TriggerMode", "On", "30840=40000000"},
		{"ExposureTime", "20000", "30b04=204e0000"},
		{"TriggerSoftware", "", "30880=06000000"},
	}},
	{"UI322xCP-M", seedUEye, 6.0206, 752, 480, []step{
		{"PixelFormat", "Mono12", "1a8=05001001"},
		{"ExposureAuto", "Off", "28c=00000000"},
		{"Gain", "2", "298=c8000000"},
		{"TriggerSource", "Software", "23c=00000000"},
		{"TriggerMode", "On", "238=01000000"},
		{"ExposureTime", "20000", "278=002d3101"},
		{"TriggerSoftware", "", "240=01000000"},
	}},
}

func realDescription(t *testing.T, name string) []byte {
	t.Helper()
	file, err := os.Open(testenv.Data(t, "genicam", name+".xml.gz"))
	expect.NoError(t, err)
	defer func() { expect.NoError(t, file.Close()) }()
	reader, err := gzip.NewReader(file)
	expect.NoError(t, err)
	text, err := io.ReadAll(reader)
	expect.NoError(t, err)
	return text
}

// expectLastWrite checks the last write to an address.
func expectLastWrite(t *testing.T, m *memory, what, want string) {
	t.Helper()
	address, _, _ := strings.Cut(want, "=")
	for _, write := range slices.Backward(m.writes) {
		if strings.HasPrefix(write, address+"=") {
			expect.Equal(t, what, write, want)
			return
		}
	}
	t.Errorf("%s: no write %s among %v", what, want, m.writes)
}

func TestRealDescriptions(t *testing.T) {
	for _, model := range realCameras {
		t.Run(model.file, func(t *testing.T) {
			ctx, m := t.Context(), model.seed()
			nodes, err := genicam.Parse(realDescription(t, model.file), m)
			expect.NoError(t, err)
			camera, err := sfnc.Configure(ctx, nodes, sfnc.Options{Gain: model.gain}, supported)
			expect.NoError(t, err)
			expect.Equal(t, "format", camera.PixelFormat, model.steps[0].Value)
			expect.Equal(t, "size", [2]int{camera.Width, camera.Height}, [2]int{model.width, model.height})
			expect.Near(t, "gain", camera.Gain, model.gain, 0.001)
			payload, err := camera.PayloadSize(ctx)
			expect.NoError(t, err)
			expect.Equal(t, "payload", payload, 2*model.width*model.height)

			expect.NoError(t, camera.Start(ctx))
			exposure, err := camera.SetExposure(ctx, 20*time.Millisecond)
			expect.NoError(t, err)
			expect.Equal(t, "exposure", exposure, 20*time.Millisecond)
			warnings := strings.Join(camera.Warnings.Texts(), "\n")
			if strings.HasPrefix(model.file, "Chameleon3") {
				expect.Contains(t, warnings, "Sharpness is 1024")
				expect.Equal(t, "warnings", len(camera.Warnings), 1)
			} else {
				expect.Equal(t, "warnings", warnings, "")
			}
			expect.NoError(t, camera.Trigger(ctx))
			expect.NoError(t, camera.Stop(ctx))
			expect.NoError(t, camera.Stop(ctx))
			for _, s := range model.steps {
				expectLastWrite(t, m, s.Feature, s.write)
			}
		})
	}
}

func TestBinningThatIsAnEnumerationIsUndone(t *testing.T) {
	m := seedHikrobot()
	nodes, err := genicam.Parse(realDescription(t, "MV-CA013-A0UM"), m)
	expect.NoError(t, err)
	_, err = sfnc.Configure(t.Context(), nodes, sfnc.Options{}, supported)
	expect.NoError(t, err)
	expectLastWrite(t, m, "binning", "304a0=01000100")
}

func TestATriggerSourceThatReadsBackAsNoEntry(t *testing.T) {
	m := seedUEye()
	m.afterWrite = func(uint64) { m.words(0x23c, 99) }
	nodes, err := genicam.Parse(realDescription(t, "UI322xCP-M"), m)
	expect.NoError(t, err)
	camera, err := sfnc.Configure(t.Context(), nodes, sfnc.Options{}, supported)
	expect.NoError(t, err)
	expectLastWrite(t, m, "source", "23c=00000000")
	expect.Contains(t, strings.Join(camera.Warnings.Texts(), "\n"), "TriggerSource")
}

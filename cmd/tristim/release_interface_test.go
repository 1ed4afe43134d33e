package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

var (
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z]+) +[A-Z]`)
	helpFlag    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S)?`)
)

func TestReleaseFlags(t *testing.T) {
	t.Parallel()
	w := workspace{t: t, dir: t.TempDir()}
	today := map[string]bool{}
	var visit func(command string)
	visit = func(command string) {
		help := string(w.run(command + " --help"))
		_, help, _ = strings.Cut(help, "\nUsage:\n")
		commands, flags, _ := strings.Cut(help, "\nFlags:\n")
		for _, match := range helpFlag.FindAllStringSubmatch(flags, -1) {
			usage := "tristim" + command + " " + match[2]
			if match[3] != "" {
				usage += " VALUE"
			}
			today[usage] = true
			if match[1] != "" {
				today[usage+" as "+match[1]] = true
			}
		}
		for _, match := range helpCommand.FindAllStringSubmatch(commands, -1) {
			visit(command + " " + match[1])
		}
	}
	visit("")
	openRecord(t).checkNames("flags", today)
}

// schema is the part of a JSON schema that a client relies on.
type schema struct {
	Ref        string `json:"$ref"`
	Type       any    // a name, or a list of names
	Enum       []any
	Properties map[string]schema
	Items      *schema
	OneOf      []schema
}

type apiBody struct {
	Content map[string]struct{ Schema schema }
}

type apiDescription struct {
	Paths map[string]map[string]struct {
		Parameters []struct {
			Name, In string
			Required bool
			Schema   schema
		}
		RequestBody apiBody
		Responses   map[string]apiBody
	}
	Components struct{ Schemas map[string]schema }
}

// addSchema names what a schema offers. It follows references, because their own names are not promised.
func (api apiDescription) addSchema(names map[string]bool, path string, s schema, entered []string) {
	if s.Ref != "" {
		if !slices.Contains(entered, s.Ref) {
			target := api.Components.Schemas[strings.TrimPrefix(s.Ref, "#/components/schemas/")]
			api.addSchema(names, path, target, append(slices.Clip(entered), s.Ref))
		}
		return
	}
	kind := s.Type
	if kinds, ok := kind.([]any); ok {
		kind = kinds[0] // the other is null
	}
	names[fmt.Sprint(path, " ", kind)] = true
	for _, value := range s.Enum {
		names[fmt.Sprint(path, " may be ", value)] = true
	}
	for name, property := range s.Properties {
		api.addSchema(names, path+"."+name, property, entered)
	}
	if s.Items != nil {
		api.addSchema(names, path+"[]", *s.Items, entered)
	}
	for _, choice := range s.OneOf {
		api.addSchema(names, path, choice, entered)
	}
}

func TestReleaseRoutes(t *testing.T) {
	t.Parallel()
	w := workspace{t: t, dir: t.TempDir()}
	w.run("init --rig sim")
	w.write("tristim.yaml", append(w.read("tristim.yaml"), "\ndata: data\n"...))
	s := w.serve()
	s.get("/")
	s.get("/metrics")
	var api apiDescription
	expect.NoError(t, json.Unmarshal(s.get("/openapi.json"), &api))

	today := map[string]bool{}
	for path, operations := range api.Paths {
		for method, operation := range operations {
			route := method + " " + path
			today[route] = true
			for _, parameter := range operation.Parameters {
				name := fmt.Sprint(route, " ", parameter.In, " ", parameter.Name)
				api.addSchema(today, name, parameter.Schema, nil)
				if !parameter.Required {
					today[name+" is optional"] = true
				}
			}
			for _, content := range operation.RequestBody.Content {
				api.addSchema(today, route+" request", content.Schema, nil)
			}
			for status, response := range operation.Responses {
				today[route+" "+status] = true
				for _, content := range response.Content {
					api.addSchema(today, route+" "+status, content.Schema, nil)
				}
			}
		}
	}
	openRecord(t).checkNames("routes", today)
}

func TestReleaseCommands(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	const frames = "data/shoots/chart/1_R_1.tif data/shoots/chart/2_G_1.tif data/shoots/chart/3_B_1.tif"
	for _, line := range []string{
		"align " + frames,
		"calibrate data/shoots/chart -o lsq.json --exclude 1:3 --report report.html",
		"calibrate data/shoots/chart -o roots.json --fit root-poly --correct-light",
		"calibrations",
		"chart " + frames,
		"demo --size 160x120",
		"develop data/shoots/chart --calibration calibrations/lsq.json -o xyz.tif",
		"devices check --yes",
		"devices frame -o frame.tif",
		"export small.tif --as srgb --compress-gamut --roll-off -o small.png",
		"export small.tif --as npy -o small.npy",
		"film scan.ppm --film film.yaml --values density --scale 1000 -o film.tif",
		"filters curves/R.csv curves/G.csv curves/B.csv -o curves.json",
		"gamut data/images/chart.tif -o image.json",
		"gamut --spectra data/simulated-rig/checker.csv -o spectra.json",
		"gamut --reference srgb",
		"import " + frames + " -o imported --chart colorchecker24 --illuminant D65",
		"init new.yaml",
		"measure",
		"probe data/images/chart.tif 80,60 135,11,14,14",
		"shoot scene --yes --darks new --flats new",
		"spectrum plate.csv",
		"stats small.tif exports/scrgb.tif",
		"stats data/images/chart.tif",
		"testchart shipp --as shipp-rgb -o shipp.tif",
		"verify data/shoots/chart --calibration calibrations/lsq.json",
		"wheel move 2",
	} {
		r.checkKeys(line, w.run(line+" --json"))
	}
	for _, file := range []string{
		"lsq.json", "roots.json", "curves.json", "image.json", "spectra.json", "small.npy.json", "imported/shoot.yaml",
		"data/shoots/scene/shoot.yaml", "data/simulated-rig/darks.json", "data/simulated-rig/flats.json",
	} {
		r.checkKeys(file, w.read(file))
	}
	r.checkKeys("xyz.tif", w.imageDescription("xyz.tif"))
	r.checkKeys("film.tif", w.imageDescription("film.tif"))
}

var structTag = regexp.MustCompile(`\b(json|yaml|mapstructure):"(\w+)`)

// Some keys appear only in rare cases, or with hardware. For them, the source must at least still have the name.
func TestReleaseKeyNames(t *testing.T) {
	t.Parallel()
	source := os.DirFS("../..")
	if *recordFrom != "" {
		source = os.DirFS(*recordSource)
	}
	today := map[string]bool{}
	expect.NoError(t, fs.WalkDir(source, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(source, name)
		for _, match := range structTag.FindAllSubmatch(text, -1) {
			today[fmt.Sprintf("%s %s", match[1], match[2])] = true
		}
		return err
	}))
	openRecord(t).checkNames("key names", today)
}

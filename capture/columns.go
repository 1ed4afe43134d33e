package capture

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// The quantities that a chart's reference may have besides those of the first version. The reader converts them.
const (
	transmittance spectral.Quantity = "transmittance"
	absorbance    spectral.Quantity = "absorbance"
)

// Columns names the samples to read from a file of spectra, one on each line. In a manifest it is a list, or one name.
type Columns string

// Names returns the names, or nil if there are none.
func (c Columns) Names() []string {
	if c == "" {
		return nil
	}
	return strings.Split(string(c), "\n")
}

// MarshalYAML implements [yaml.Marshaler].
func (c Columns) MarshalYAML() (any, error) { return c.Names(), nil }

// UnmarshalYAML implements [yaml.Unmarshaler].
func (c *Columns) UnmarshalYAML(node *yaml.Node) error {
	names := []string{node.Value}
	if node.Kind != yaml.ScalarNode {
		if err := node.Decode(&names); err != nil {
			return err
		}
	}
	*c = Columns(strings.Join(names, "\n"))
	return nil
}

// SpectrumOptions says how to read the plate's spectrum.
func (p *WhitePlate) SpectrumOptions() specfile.Options {
	return specfile.Options{Sheet: p.Sheet, Columns: p.Columns.Names(), Quantity: string(p.Quantity), Unit: p.Unit}
}

// ReferenceOptions says how to read the chart's reference. XYZ and Lab are no matter for the reader, which gives all that it finds.
func (c Chart) ReferenceOptions() specfile.Options {
	options := specfile.Options{Sheet: c.Sheet, Columns: c.Columns.Names(), Unit: c.Unit}
	if c.Quantity != spectral.XYZ && c.Quantity != spectral.Lab {
		options.Quantity = string(c.Quantity)
	}
	return options
}

// describesTables reports whether the manifest says more of its spectra than the first version could.
func (m *Manifest) describesTables() bool {
	for _, c := range m.Charts {
		if c.Sheet != "" || c.Columns != "" || c.Unit != "" || c.Quantity == transmittance || c.Quantity == absorbance {
			return true
		}
	}
	p := m.WhitePlate
	return p != nil && (p.Sheet != "" || p.Columns != "" || p.Quantity != "" || p.Unit != "")
}

package cli

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/spectral/specfile"
)

// addTableFlags lets the user say how to read files of spectra. A value after FILE= holds for that file alone.
func addTableFlags(command *cobra.Command, tables *ops.Tables) {
	add := func(name, form, usage string, set func(options *specfile.Options, value string) error) {
		command.Flags().Var(parsed(tables, "[FILE=]"+form, func(text string) (ops.Tables, error) {
			options, value := optionsFor(tables, text)
			if err := set(options, value); err != nil {
				return *tables, err
			}
			return *tables, nil
		}), name, usage)
	}
	add("sheet", "SHEET", "the workbook's sheet, by name or number", func(options *specfile.Options, value string) error {
		options.Sheet = value
		return nil
	})
	add("columns", "NAME,...", "the samples to read, by name or number; the wavelengths' column may come first",
		func(options *specfile.Options, value string) error {
			list := csv.NewReader(strings.NewReader(value))
			list.LazyQuotes = true
			names, err := list.Read()
			options.Columns = append(options.Columns, names...)
			return err
		})
	add("quantity", "QUANTITY", "reflectance, transmittance, absorbance, radiance, irradiance, flux, photons, relative or counts",
		func(options *specfile.Options, value string) error {
			options.Quantity = value
			return specfile.Options{Quantity: value}.Check()
		})
	add("unit", "UNIT", "that of the values, such as %, fraction or mW/(sr m2 nm), or of the wavelengths, or both: um,%",
		func(options *specfile.Options, value string) error {
			options.Unit = value
			return specfile.Options{Unit: value}.Check()
		})
}

// optionsFor splits off the name of a file that exists, and returns the options that the rest is for.
func optionsFor(tables *ops.Tables, text string) (options *specfile.Options, value string) {
	path, value, found := strings.Cut(text, "=")
	if _, err := os.Stat(path); !found || err != nil {
		return &tables.Main, text
	}
	path = filepath.Clean(path)
	if tables.ByFile == nil {
		tables.ByFile = map[string]*specfile.Options{}
	}
	if tables.ByFile[path] == nil {
		tables.ByFile[path] = &specfile.Options{}
	}
	return tables.ByFile[path], value
}

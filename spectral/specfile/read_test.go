package specfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/spectral"
)

// describe prints a set to six digits.
func describe(set *spectral.Set) string {
	text := string(set.Quantity) + set.Illuminant
	for _, s := range set.Samples {
		text += "|" + s.Name
		if s.Values != nil {
			text += fmt.Sprintf(" %.6g %.6g", s.Wavelengths, s.Values)
		}
		if s.XYZ != nil {
			text += fmt.Sprint(" XYZ", *s.XYZ)
		}
		if s.Lab != nil {
			text += fmt.Sprint(" Lab", *s.Lab)
		}
	}
	return text
}

const (
	rising  = " [400 500 600 700] [0.1 0.2 0.3 0.4]"
	falling = " [400 500 600 700] [0.8 0.7 0.6 0.5]"
	named   = "|red" + rising + "|sky blue" + falling
	unnamed = "|1" + rising + "|2" + falling
	columns = "400,0.1,0.8\n500,0.2,0.7\n600,0.3,0.6\n700,0.4,0.5\n"
	single  = "400,0.1\n500,0.2\n600,0.3\n700,0.4\n"
	rows    = "red,0.1,0.2,0.3,0.4\nsky blue,0.8,0.7,0.6,0.5\n"
	large   = "400,10\n500,20\n600,30\n700,40\n"
)

type example struct{ name, text, want string }

var tables = []example{
	{"columns", "nm,red,sky blue\n" + columns, named},
	{"no header", columns, unnamed},
	{"no corner", ",red,sky blue\n" + columns, named},
	{"notes", "Run 7, by me\nDate,2024\n\nWAVELENGTH,red,sky blue\n" + columns + "\nEnd of data\n", named},
	{"commented header", "# made today\n# nm,red,sky blue\n" + columns, named},
	{"decimal commas", "nm;red;sky blue\n400;0,1;0,8\n500;0,2;0,7\n;;\n600;0,3;0,6\n700;0,4;0,5\n", named},
	{"quoted", "\"nm\",\"red\",\"sky\nblue\"\n\"400\",\"0,1\",\"0,8\"\n500,\"0,2\",\"0,7\"\n600,\"0,3\",\"0,6\"\n700,\"0,4\",\"0,5\"", named},
	{"spaces, descending", "Wavelength (nm)  red \"sky blue\"\n 700  0.4 0.5\n 600  0.3 0.6\n 500  0.2 0.7\n 400  1e-1 0.8\n", named},
	{"empty columns", ",nm,red,,sky blue,\n,400,0.1,,0.8,\n,500,0.2,,0.7,\n,600,0.3,,0.6,\n,700,0.4,,0.5,\n", named},
	{"index", ",nm,red\n0,400,0.1\n1,500,0.2\n2,600,0.3\n3,700,0.4\n", "|red" + rising},
	{"wavelengths last", "red,nm\n0.1,400\n0.2,500\n0.3,600\n0.4,700\n", "|red" + rising},
	{"paired columns", "nm,red,nm,sky blue\n400,0.1,400,0.8\n500,0.2,500,0.7\n600,0.3,600,0.6\n700,0.4,700,0.5\n", named},
	{"deviation", "nm,red,Std.Dev.\n" + columns, "|red" + rising},
	{"labels", "CCT\t5000\nX\t400\n400nm\t0.1\n500nm\t0.2\n600nm\t0.3\n700nm\t0.4\n", "|1" + rising},
	{"two intervals", "TLCI,---\n400[nm],9\n550[nm],9\n700[nm],9\n\n400[nm],0.1\n500[nm],0.2\n600[nm],0.3\n700[nm],0.4\n", "|1" + rising},
	{"colours above a spectrum", "X,Y,Z\n410,420,430\nnm,red\n" + single, "|red" + rising},
	{"observer", "nm,x,y,z\n400,1,2,3\n500,1,2,3\n", "|x [400 500] [1 1]|y [400 500] [2 2]|z [400 500] [3 3]"},
	{"numbered samples", "nm,401,402,403,404\n400,1,2,3,4\n500,1,2,3,4\n", "|401 [400 500] [1 1]|402 [400 500] [2 2]|403 [400 500] [3 3]|404 [400 500] [4 4]"},
	{"percent", "nm,red (%)\n" + large, "reflectance|red" + rising},
	{"full-width unit", "nm,red（％）\n" + large, "reflectance|red" + rising},
	{"percent in a name", "nm,grey 18%\n" + single, "|grey 18%" + rising},
	{"percent cells", "nm,red\n400,10%\n500,20%\n600,30%\n700,40%\n", "reflectance|red" + rising},
	{"unit row", "Wavelength,red\nnm,%\n" + large, "reflectance|red" + rising},
	{"unit note", "Unit: %\nnm,red\n" + large, "reflectance|red" + rising},
	{"other notes", "Humidity (%),40\nnm,red\n" + single, "|red" + rising},
	{"reflectance without scale", "nm,Reflectance\n" + large, "reflectance|Reflectance" + rising},
	{"undeclared", "nm,red\n" + large, "|red [400 500 600 700] [10 20 30 40]"},
	{"milliwatts", "nm,Le [mW/(sr*sqm*nm)]\n400,100\n500,200\n600,300\n700,400\n", "radiance|Le" + rising},
	{"unit in words", "nm,Le_mW_per_sr_m2_nm\n400,100\n500,200\n600,300\n700,400\n", "radiance|Le_mW_per_sr_m2_nm" + rising},
	{"short unit", "nm,radiance_mW\n400,100\n500,200\n600,300\n700,400\n", "radiance|radiance_mW" + rising},
	{"microwatts", "nm,sun (µW/cm²/nm)\n" + large, "irradiance|sun" + rising},
	{"rows", "name,400,500,600,700\n" + rows, named},
	{"total", "name,400,500,600,700\n" + rows + "Total,0.9,0.9,0.9,0.9\n", named},
	{"full-width digits", "nm,red\n" + strings.Replace(single, "0.1", "０．１", 1), "|red" + rising},
	{"rows under nm", "nm,400,500,600,700\n" + rows, named},
	{"rows without corner", "400,500,600,700\n" + rows, named},
	{"rows with labels", "Title\nname,nm400,500nm,SPEC_600,R700\n" + rows + "Measured by me\n", named},
	{"rows unnamed", "400 500 600 700\n0.1 0.2 0.3 0.4\n0.8 0.7 0.6 0.5\n", unnamed},
	{"rows with index", ",400,500,600,700\n0,0.1,0.2,0.3,0.4\n1,0.8,0.7,0.6,0.5\n", unnamed},
	{"rows with numbers for names", "id,400,500,600,700\n401,0.1,0.2,0.3,0.4\n402,0.1,0.2,0.3,0.4\n403,0.8,0.7,0.6,0.5\n", "|401" + rising + "|402" + rising + "|403" + falling},
	{"range", "12:00; Values (400 nm - 490 nm); 0; 1; 2; 3; 4; 5; 6; 7; 8; 9;\n", "|1 [400 410 420 430 440 450 460 470 480 490] [0 1 2 3 4 5 6 7 8 9]"},
	{"XYZ", "X,Y,Z,x,y,z\n400,410,420,.3,.3,.4\n410,1,2,.3,.3,.4\n420,3,4,.3,.3,.4\n", "xyz|1 XYZ[400 410 420]|2 XYZ[410 1 2]|3 XYZ[420 3 4]"},
	{"Lab", "No;Patch;R;G;B;L* (D50);a*;b*\n1;A1;9;9;9;37,5;-14,2;3\n", "labD50|A1 Lab[37.5 -14.2 3]"},
	{"Lab in columns", "Patch,A1,A2\nL*,37.5,60\na*,1,2\nb*,-3,4\n", "lab|A1 Lab[37.5 1 -3]|A2 Lab[60 2 4]"},
}

var badTables = []example{
	{"empty", "\n,,\n", "line 1: the file is empty"},
	{"prose", "hello\n", "line 1: no spectra"},
	{"duplicate names", "nm,B:3,B:3\n" + columns, `line 1: samples 1 and 2 are both named "B:3"`},
	{"duplicate rows", "name,400,500,600,700\n" + rows + rows, "line 4: samples 1 and 3"},
	{"duplicate wavelength", "nm,a\n" + single + "700,0.5\n", "line 6: the wavelength 700 nm occurs twice"},
	{"two tables", "nm,a\n" + single + "nm,b\n" + single, "line 6: a second table"},
	{"slip", "nm,a\n400,1\n5000,1\n600,1\n700,1\n", "line 4: the wavelengths are out of order"},
	{"bad first wavelength", "39O,0.1\n" + single, `line 1: "39O"`},
	{"bad last wavelength", single + "8OO,0.1\n", `line 5: "8OO"`},
	{"word for a wavelength", "nm,a (%)\nn/a,0.1\n" + single, `line 2: "n/a"`},
	{"word without header", "oops,0.1,0.2\n" + columns, `line 1: "oops"`},
	{"lost first values", "nm,a\n390,\n" + single, "line 2"},
	{"NaN", "nm,a\n" + single + "800,NaN\n", `line 6: "NaN" in column 2`},
	{"overflow", "nm,a\n" + single + "800,1e999\n", `line 6: "1e999"`},
	{"short row", "nm,a,b\n" + columns + "800,0.1", "line 6: column 3 has no value"},
	{"long row", "nm,a\n" + single + "800,0.1,0.2\n", "line 6: the row has 3 cells"},
	{"cut row", "name,400,500,600,700\n" + rows + "green,0.1", "line 4: column 3 has no value"},
	{"cut exponent", "nm,a\n" + "390,1.0E-03\n391,1.0E-03\n392,1.0E-03\n393,1.0E-03\n394,1.0E-03\n395,1.0E-03\n396,1.0E-03\n397,1.0E-03\n398,1.0E-03\n399,1.0E-03\n400,1.0", "line 12: the last number"},
	{"row without values", "name,400,500,600,700\ngreen\n" + rows, "line 2"},
	{"comment or name", "name,400,500,600,700\n# 1,1,1,1,1\n" + rows, "line 2: the row may be a comment"},
	{"bad heading", "name,400,500,55O,600,700\nred,1,1,1,1,1\n", `line 1: "55O"`},
	{"lost heading", "name,#REF!,400,500,600,700\nred,0.5,1,1,1,1\n", `line 1: "#REF!"`},
	{"mixed marks", "nm;a\n400;0,1\n500;1.234\n600;0,3\n", "both points (line 3) and commas"},
	{"thousands", "nm;a\n400;987\n500;1,234\n600;2,345\n", "decimals or thousands"},
	{"commas twice", "400,0,1\n500,0,2\n600,0,3\n", "line 1: the commas may separate"},
	{"mixed quantities", "nm,a (%),b\n" + columns, "line 1: samples \"a\" and \"b\""},
	{"absorbance", "nm,Absorbance\n" + single, "absorbances"},
	{"ångströms", "4000,0.1\n5000,0.1\n6000,0.1\n", "give them in nm"},
	{"chromaticities", "name,x,y,z\na,0.3,0.3,0.4\n", "chromaticities"},
}

func cgats(keywords, fields, data string) string {
	return "CGATS.17\n" + keywords + "\nBEGIN_DATA_FORMAT\n" + fields + "\nEND_DATA_FORMAT\nBEGIN_DATA\n" + data + "\nEND_DATA\n"
}

const bandFields = "SPEC_400 SPEC_500 SPEC_600 SPEC_700"

var cgatsFiles = []example{
	{"quoted", cgats("NUMBER_OF_SETS 2", "SAMPLE_ID SAMPLE_NAME\n"+bandFields, "1 red .1 .2 .3 .4\n# checked\n2 \"sky blue\" .8 .7 .6 .5"), named},
	{"tabs", cgats("", "SAMPLE_NAME nm400 nm500 nm600 nm700", "red\t0,1\t0,2\t0,3\t0,4\nsky blue\t0,8\t0,7\t0,6\t0,5\t\t"), named},
	{"spreadsheet", cgats(",,", "SAMPLE_NAME,nm400,nm500,nm600,nm700", rows), named},
	{"norm", cgats("DEVICE_CLASS \"OUTPUT\"\nSPECTRAL_NORM \"100.0\"", bandFields, "10 20 30 40"), "reflectance|1" + rising},
	{"light", cgats("SPECTRAL_NORM 100", bandFields, "10 20 30 40"), "|1" + rising},
	{"thirds", cgats("SPECTRAL_START_NM 400\nSPECTRAL_END_NM 410", "SPEC_400 SPEC_403 SPEC_407 SPEC_410", "1 2 3 4"), "|1 [400 403.333 406.667 410] [1 2 3 4]"},
	{"colours", cgats(`WEIGHTING_FUNCTION "ILLUMINANT, D65"`, "SAMPLE_ID SAMPLE_NAME XYZ_X XYZ_Y XYZ_Z Lab_L Lab_a Lab_b", `A01 "" 1 2 3 4 5 6`) +
		cgats("", "RGB_I RGB_R", "0 0"), "xyzD65|A01 XYZ[1 2 3] Lab[4 5 6]"},
}

var badCGATSFiles = []example{
	{"cut", strings.TrimSuffix(cgats("", bandFields, "1 2 3 4"), "END_DATA\n"), "line 7: the file ends before END_DATA"},
	{"count", cgats("NUMBER_OF_SETS 2", bandFields, "1 2 3 4"), "line 2: NUMBER_OF_SETS is 2"},
	{"ragged", cgats("", bandFields, "1 2 3"), "line 7: the row has 3 values for 4 fields"},
	{"norm", cgats("SPECTRAL_NORM 0", bandFields, "1 2 3 4"), "line 2: SPECTRAL_NORM"},
	{"device values", cgats("", "RGB_R", "1"), "no spectral, XYZ or LAB fields"},
	{"two tables", strings.Repeat(cgats("", bandFields, "1 2 3 4"), 2), "line 11: a second table"},
}

func TestParse(t *testing.T) {
	for _, e := range slices.Concat(tables, layouts, cgatsFiles, xmlFiles, instrumentFiles) {
		set, err := Parse("f", []byte(e.text))
		if err != nil {
			t.Errorf("%s: %v", e.name, err)
		} else if got := describe(set); got != e.want {
			t.Errorf("%s:\n got %s\nwant %s", e.name, got, e.want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, e := range slices.Concat(badTables, badLayouts, badCGATSFiles, badXMLFiles, badInstrumentFiles) {
		_, err := Parse("plate.csv", []byte(e.text))
		if err == nil || !strings.HasPrefix(err.Error(), "plate.csv: line ") || !strings.Contains(err.Error(), e.want) {
			t.Errorf("%s: got %v, want %s", e.name, err, e.want)
		}
	}
}

func TestLimits(t *testing.T) {
	text := "nm" + strings.Repeat(",a", maxCells+1) + "\n" + single
	if _, err := Parse("f", []byte(text)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}

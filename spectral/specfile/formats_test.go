package specfile

import (
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func cxf(objects string) string {
	return `<?xml version="1.0" encoding="utf-16"?>
<cc:CxF xmlns:cc="http://colorexchangeformat.com/CxF3-core"><cc:Resources><cc:ObjectCollection>
` + objects + `
</cc:ObjectCollection><cc:ColorSpecificationCollection><cc:ColorSpecification Id="s">
<cc:TristimulusSpec><cc:Illuminant>D65</cc:Illuminant><cc:Observer>2_Degree</cc:Observer></cc:TristimulusSpec>
<cc:MeasurementSpec><cc:WavelengthRange StartWL="400" Increment="100"/></cc:MeasurementSpec>
</cc:ColorSpecification></cc:ColorSpecificationCollection></cc:Resources></cc:CxF>`
}

func cxfSpectrum(kind, name, values string) string {
	return `<cc:Object ObjectType="` + kind + `" Name="` + name + `"><cc:ColorValues><cc:ReflectanceSpectrum ColorSpecification="s">` +
		values + "</cc:ReflectanceSpectrum></cc:ColorValues></cc:Object>\n"
}

func tm27(encoding, name, quantity string) string {
	return `<?xml version="1.0" encoding="` + encoding + `"?><IESTM2714><Header><Description>` + name + `</Description></Header>
<SpectralDistribution><SpectralQuantity>` + quantity + `</SpectralQuantity>
<SpectralData wavelength="700">0.4</SpectralData><SpectralData wavelength="600">0.3</SpectralData>
<SpectralData wavelength="500.0">2e-1</SpectralData><SpectralData wavelength="400"> 0.1 </SpectralData>
</SpectralDistribution></IESTM2714>`
}

const cxfLab = `<Object Name="a"><ColorCIELab><B>3</B><L>50</L><A>-2</A></ColorCIELab><ColorSRGB><B>9</B></ColorSRGB></Object>`

var xmlFiles = []example{
	{"CxF", cxf(cxfSpectrum("Target", "red", ".1 .2\n.3 .4") + `<Object Name="device"/>` + cxfSpectrum("Target", "sky blue", "0,8 0,7 0,6 0,5")), "reflectance" + named},
	{"CxF in percent", cxf(cxfSpectrum("Target", "red", "10 20 30 40")), "reflectance|red" + rising},
	{"CxF own start", cxf(`<Object Name="a"><EmissiveSpectrum StartWL="450">7 8</EmissiveSpectrum></Object>`), "|a [450 550] [7 8]"},
	{"CxF Lab", cxf(cxfLab), "labD65|a Lab[50 -2 3]"},
	{"TM-27", tm27("UTF-8", "lamp", "relative"), "relative power|lamp" + rising},
	{"TM-27 in a code page", tm27("windows-1251", "\xf1\xe2\xe5\xf2", "radiance"), "radiance|свет" + rising},
}

var badXMLFiles = []example{
	{"other XML", "<?xml version=\"1.0\"?>\n<svg/>", "line 2: XML that starts with <svg>"},
	{"cut", strings.TrimSuffix(cxf(cxfLab), "</cc:CxF>"), "line 7: the XML is damaged or cut short"},
	{"no colours", cxf(""), "no CxF3 objects"},
	{"no b*", cxf(strings.Replace(cxfLab, "<B>3</B>", "", 1)), `line 3: B is ""`},
	{"no step", strings.Replace(cxf(cxfSpectrum("", "a", "1 1")), `Increment="100"`, "", 1), "line 3: the Increment"},
	{"lost value", cxf(cxfSpectrum("", "a", "1 1 1") + cxfSpectrum("", "b", "1 1")), `line 4: "b" differs`},
	{"conditions", cxf(cxfSpectrum("M0_Measurement", "a", "1 1") + cxfSpectrum("M1_Measurement", "b", "1 1")), "one measurement condition"},
	{"NaN", strings.Replace(tm27("UTF-8", "", ""), "0.3", "NaN", 1), `line 3: the value is "NaN"`},
}

func jcamp(units, data string) string {
	return "##TITLE=red\n##JCAMP-DX=4.24\n##XUNITS=" + units + "\n##YUNITS=TRANSMITTANCE\n##YFACTOR=0.01\n##FIRSTX=400\n##LASTX=700\n##NPOINTS=4\n##XYDATA=" + data + "\n##END=\n"
}

// instrumentFiles imitate the layouts of makers' exports.
var instrumentFiles = []example{
	{"JCAMP runs", jcamp("NANOMETERS", "(X++(Y..Y))\n400 10 20\n600 30 40 $$ checked"), "reflectance|red" + rising},
	{"JCAMP pairs", jcamp("nm", "(XY..XY)\n400,10; 500,20\n600,30\n700,40"), "reflectance|red" + rising},
	{"Avantes", "Integration time [ms]: 6,00\nWave   ;Sample   ;Dark     ;Reference;Transmittance\n[nm]   ;[counts] ;[counts] ;[counts] ;[%]\n\n" +
		strings.ReplaceAll(large, ",", ",00; 910,5; 12,0; 8000,0;"), "reflectance|Transmittance" + rising},
	{"Agilent", "red,,sky blue,,\nWavelength (nm),%T,Wavelength (nm),%T,\n700,40,700,50,\n600,30,600,60,\n500,20,500,70,\n400,10,400,80,\n\nred,\nCollection Time: 1/2/2020\nStart (nm)   700.0\n", "reflectance" + named},
	{"Shimadzu", "\"red - RawData\"\n\"Wavelength nm.\",\"T%\"\n" + large, "reflectance|T%" + rising},
	{"PerkinElmer", "nm, %R\n" + large, "reflectance|%R" + rising},
	{"PerkinElmer ASCII", "PE UV\n#GR\nnm\n%T\n1.0\n#DATA\n" + strings.ReplaceAll(large, ",", "\t"), "reflectance|1" + rising},
	{"figures above", "Data Name,red,sky blue\nLv,120.5,130.5\nTLCI,---,---\nDuv,0.001,0.002\n" + columns, named},
	{"StellarNet", "\" File: a.SSM\n\" SCOPE-> Time:100ms Avg:1 Sm:0\n" + strings.ReplaceAll(single, ",", "  "), "|1" + rising},
	{"Photo Research", "00000,0,5.500e+002,1.827e-01,5.147e+01\n" + single, "|1" + rising},
	{"JETI", "Name;lamp\nLuminance [cd/sqm];100,5\n\nWavelength [nm];Le [W/(sr*sqm*nm)]\n" + strings.NewReplacer(",", ";", ".", ",").Replace(single), "radiance|lamp" + rising},
	{"Konica Minolta", "Data Name,Lv,x,y,Dominant Wavelength,400nm,500nm,600nm,700nm\nred,120.5,0.4,0.4,585.2,0.1,0.2,0.3,0.4\n", "|red" + rising},
	{"i1Profiler", cgats("MEASUREMENT_SOURCE\t\"MeasurementCondition=M0\tFilter=no\"", "SAMPLE_ID\tSAMPLE_NAME\tSPECTRAL_NM400\tSPECTRAL_NM500\tSPECTRAL_NM600\tSPECTRAL_NM700\t", "1\t-\t 0.1\t0.2\t0.3\t0.4\t"), "|1" + rising},
	{"Argyll light", cgats("MEAS_TYPE \"EMISSION\"\nSPECTRAL_NORM \"1.000000\"", bandFields, "100 200 300 400"), "radiance|1" + rising},
}

var badInstrumentFiles = []example{
	{"wavenumbers", jcamp("1/CM", "(X++(Y..Y))\n400 10 20 30 40"), "line 3: XUNITS"},
	{"compressed", jcamp("nm", "(X++(Y..Y))\n400A0J0U"), "line 10: \"400A0J0U\" is not a plain number"},
	{"lost value", jcamp("nm", "(X++(Y..Y))\n400 10\n600 30 40"), "line 11: the line starts at 600"},
	{"Abs.", "\"Wavelength nm.\",\"Abs.\"\n" + single, "absorbances"},
}

func TestShortSpectrumNamesItsLine(t *testing.T) {
	set, err := Parse("f", []byte("title\nnm,a\n500,1\n510,1\n520,1\n"))
	expect.NoError(t, err)
	expect.Error(t, set.Samples[0].CheckColorimetric(), "line 2", "500-520 nm")
}

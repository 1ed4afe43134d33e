package specfile

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tristim/tristim/spectral"
)

// The limits of a workbook. A sheet's cells include the empty ones to the left of others.
const (
	maxUnpackedBytes = 256 << 20
	maxSheetCells    = 5_000_000
)

func isWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) && bytes.Contains(data, []byte("xl/workbook.xml"))
}

// parseWorkbook reads the sheet that the user names, or else the only visible one that holds data.
func (r *reading) parseWorkbook(data []byte) (set *spectral.Set, err error) {
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts some of a file's indices
			set, err = nil, damagedWorkbook(fmt.Errorf("%v", cause))
		}
	}()
	// With equal limits, nothing is unpacked into temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	defer func() { _ = book.Close() }()
	if err := checkXML(book); err != nil {
		return nil, damagedWorkbook(err)
	}
	sheets, err := r.candidateSheets(book)
	if err != nil {
		return nil, err
	}
	var withData []string
	var chosen table
	for _, sheet := range sheets {
		records, err := sheetRecords(book, sheet)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", sheet, err)
		}
		t := r.newTable(records, '\t', true)
		t.isSheet = true
		if len(records) > 0 && (len(sheets) == 1 || t.findData() != nil) {
			withData = append(withData, sheet)
			chosen = t
		}
	}
	switch {
	case len(withData) == 0:
		return nil, fmt.Errorf("no spectra or colours found in the sheets %.40q; %s and the columns", sheets, nameSheet)
	case len(withData) > 1:
		return nil, fmt.Errorf("the sheets %.40q all hold data; %s", withData, nameSheet)
	}
	r.note("the sheet %q was read", withData[0])
	if set, err = chosen.read(); err != nil {
		return nil, fmt.Errorf("sheet %q: %w", withData[0], err)
	}
	return set, nil
}

// checkXML is needed because excelize takes a fault in a sheet's XML for the end of its rows.
func checkXML(book *excelize.File) (err error) {
	book.Pkg.Range(func(name, part any) bool {
		content, _ := part.([]byte)
		if path, _ := name.(string); strings.HasPrefix(path, "xl/worksheets/") && strings.HasSuffix(path, ".xml") {
			err = xml.Unmarshal(content, new(struct{}))
		}
		return err == nil
	})
	return err
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the workbook is damaged, or unpacks to over the limit of %d MiB (%.100s); save the sheet as CSV",
		maxUnpackedBytes>>20, cause.Error())
}

func (r *reading) candidateSheets(book *excelize.File) ([]string, error) {
	sheets := book.GetSheetList()
	if r.Sheet == "" {
		return slices.DeleteFunc(sheets, func(sheet string) bool {
			visible, err := book.GetSheetVisible(sheet)
			return err == nil && !visible
		}), nil
	}
	at := slices.IndexFunc(sheets, func(sheet string) bool {
		return strings.EqualFold(strings.TrimSpace(sheet), strings.TrimSpace(r.Sheet))
	})
	if number, err := strconv.Atoi(r.Sheet); at < 0 && err == nil {
		at = number - 1
	}
	if at < 0 || at >= len(sheets) {
		return nil, fmt.Errorf("no sheet is named %q; there are %.40q", r.Sheet, sheets)
	}
	return sheets[at : at+1], nil
}

// sheetRecords returns a sheet as lines of tab-separated text, numbered as its rows are. Numbers keep all their digits.
func sheetRecords(book *excelize.File, sheet string) (records []record, err error) {
	stored, err := book.Rows(sheet)
	if _, isChart := errors.AsType[excelize.ErrSheetNotExist](err); isChart {
		return nil, nil
	} else if err != nil {
		return nil, damagedWorkbook(err)
	}
	shown, err := book.Rows(sheet)
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	count, size := 0, 0
	for line := 1; stored.Next() && shown.Next(); line++ {
		cells, storedErr := stored.Columns(excelize.Options{RawCellValue: true})
		texts, shownErr := shown.Columns()
		if err := errors.Join(storedErr, shownErr); err != nil {
			return nil, damagedWorkbook(err)
		}
		for i, cell := range cells {
			cells[i] = withPercentSign(cell, row(texts).at(i))
			size += len(cell)
		}
		count += len(cells)
		if count > maxSheetCells || size > maxUnpackedBytes || line > excelize.TotalRows {
			return nil, errorAt(line, "over the limit of %d cells or %d MiB; split the sheet", maxSheetCells, maxUnpackedBytes>>20)
		}
		if text := joinCells(cells); strings.Trim(text, "\t") != "" {
			records = append(records, record{line: line, text: text})
		}
	}
	if err := errors.Join(stored.Error(), stored.Close(), shown.Close()); err != nil {
		return nil, damagedWorkbook(err)
	}
	return records, nil
}

// withPercentSign gives a cell that shows 48% and stores 0.48 as a percentage, so that a heading of "%" does not divide it again.
func withPercentSign(stored, shown string) string {
	value, _, isStored := parseNumber(stored)
	rounded, _, isShown := parseNumber(trimPercent(shown))
	if !isStored || !isShown || !strings.HasSuffix(shown, "%") {
		return stored
	}
	// A format may also append the sign as mere text.
	_, decimals, _ := strings.Cut(trimPercent(shown), ".")
	if math.Abs(rounded-100*value) <= 0.51*math.Pow10(-len(decimals)) || strings.Contains(shown, "E") {
		value *= 100
	}
	return strconv.FormatFloat(value, 'g', 15, 64) + "%"
}

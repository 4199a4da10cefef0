package web

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"cutplan/internal/importer"
)

// A preview shows this many rows, and this many remarks of each sort.
const previewRows, previewRemarks = 20, 200

var fileKinds = []option{
	{string(importer.Orders), "Orders"}, {string(importer.Stock), "Stock"}, {string(importer.Materials), "Materials"},
}

var errFileTooLarge = &problem{http.StatusRequestEntityTooLarge,
	fmt.Sprintf("The file is larger than %d MiB. Split it, and upload the pieces.", importer.MaxFileSize>>20)}

func fileKind(name string) (importer.Kind, error) {
	if textOf(fileKinds, name) == "" {
		return "", &problem{http.StatusBadRequest, fmt.Sprintf("A file holds orders, stock or materials, not %q.", name)}
	}
	return importer.Kind(name), nil
}

type uploadView struct {
	frame
	Kind     field
	LimitMiB int
}

func (s *server) uploadForm(w http.ResponseWriter, r *http.Request) error {
	kind := field{Column: "kind", Label: "The file holds", Kind: choiceField, Options: fileKinds, Value: r.FormValue("kind")}
	return s.render(w, r, "upload", &uploadView{frame{Title: "Upload a file"}, kind, importer.MaxFileSize >> 20})
}

func (s *server) fileTemplate(w http.ResponseWriter, r *http.Request) error {
	kind, err := fileKind(r.PathValue("kind"))
	if err != nil {
		return errNoPage
	}
	attach(w, string(kind)+".csv", "text/csv; charset=utf-8", []byte(importer.Template(kind)))
	return nil
}

func (s *server) upload(w http.ResponseWriter, r *http.Request) error {
	name, content, err := receive(r)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge || len(content) > importer.MaxFileSize {
		return errFileTooLarge
	} else if err != nil {
		return &problem{http.StatusBadRequest, "No file arrived. Choose one, and upload it again."}
	}
	kind, err := fileKind(r.FormValue("kind"))
	if err != nil {
		return err
	}
	return redirect(w, r, "/upload/"+s.uploads.put(name, content)+"?kind="+string(kind))
}

func receive(r *http.Request) (name string, content []byte, err error) {
	if r.ContentLength > importer.MaxFileSize+maxForm {
		return "", nil, &http.MaxBytesError{}
	}
	// The body's limit is lower than this one, so nothing is written to disk.
	if err := r.ParseMultipartForm(2 * importer.MaxFileSize); err != nil {
		return "", nil, err
	}
	file, header, err := r.FormFile("file")
	if err != nil {
		return "", nil, err
	}
	content, err = io.ReadAll(file)
	return header.Filename, content, errors.Join(err, file.Close())
}

type previewView struct {
	frame
	Name   string
	Result *importer.Result
	Header []string
	Rows   [][]string
	// Remarks are the errors first, if there are any.
	Remarks  []remarks
	Settings []field
	Columns  []field
	// Confirm carries the settings of this preview, whatever is typed afterwards.
	Confirm string
}

type remarks struct {
	Tone   tone
	Title  string
	Lines  []string
	Hidden int
}

// settings are the flags of planner import, which its messages name.
func settings(query url.Values, materials []option, faults []importer.Remark) []field {
	fromFile := func(options ...option) []option { return append([]option{{"", "As the file shows"}}, options...) }
	fields := []field{
		{Column: "kind", Label: "The file holds", Kind: choiceField, Options: fileKinds},
		{Column: "material", Label: "Material", Help: "For rows that name none.", Suggestions: materials},
		{Column: "create-materials", Label: "Add unknown materials", Kind: choiceField, Options: noYes},
		{Column: "order", Label: "Order number", Help: "For rows that have none."},
		{Column: "quantity", Label: "Quantity", Kind: countField, Help: "For rows that have none."},
		{Column: "unit", Label: "Bare numbers are", Kind: choiceField, Options: append([]option{{"", "In the material's unit"}}, units...)},
		{Column: "decimal", Label: "Decimal mark", Kind: choiceField, Options: fromFile(option{"point", "Point: 1.5"}, option{"comma", "Comma: 1,5"})},
		{Column: "date-order", Label: "Dates", Kind: choiceField,
			Options: fromFile(option{"dmy", "Day first"}, option{"mdy", "Month first"}, option{"ymd", "Year first"})},
		{Column: "sheet", Label: "Sheet of the workbook", Help: "Name or number."},
		{Column: "encoding", Label: "Text encoding", Help: "Such as windows-1250."},
	}
	for i := range fields {
		fd := &fields[i]
		if fd.Value = query.Get(fd.Column); fd.Column == "kind" {
			continue
		}
		fd.Flag = "--" + fd.Column
		if slices.ContainsFunc(faults, func(fault importer.Remark) bool { return strings.Contains(fault.Message, fd.Flag) }) {
			fd.Problem = "An error names this setting."
		}
	}
	return fields
}

func importOptions(query url.Values) importer.Options {
	text := func(name string) string { return strings.TrimSpace(query.Get(name)) }
	options := importer.Options{
		Material: text("material"), Order: text("order"), CreateMaterials: text("create-materials") == "true",
		Unit: text("unit"), Decimal: text("decimal"), DateOrder: text("date-order"), Sheet: text("sheet"), Encoding: text("encoding"),
		Map: slices.DeleteFunc(slices.Clone(query["map"]), func(pair string) bool { return pair == "" }),
	}
	// What is no number is refused like no quantity at all, by the rows that need one.
	if quantity, err := strconv.ParseInt(text("quantity"), 10, 64); err == nil {
		options.Quantity = quantity
	}
	return options
}

// columnFields offers a field for each column of the file.
func columnFields(result *importer.Result, mapped []string) (fields []field) {
	columns := slices.Clone(result.Columns)
	for _, header := range result.Unused {
		columns = append(columns, importer.Column{Header: header})
	}
	// A choice that was refused must stay in sight, to be taken back.
	for _, pair := range mapped {
		header := pair[:max(0, strings.LastIndex(pair, "="))]
		if !slices.ContainsFunc(columns, func(c importer.Column) bool { return c.Header == header }) {
			columns = append(columns, importer.Column{Header: header})
		}
	}
	for _, column := range columns {
		fd := field{Column: "map", Label: column.Header, Kind: choiceField, Options: []option{{"", cmp.Or(spaced(column.Field), "not used")}}}
		for _, name := range importer.Fields(result.Kind) {
			pair := column.Header + "=" + name
			if slices.Contains(mapped, pair) {
				fd.Value, fd.Options[0].Text = pair, "as its header says"
			} else if name == column.Field {
				continue
			}
			fd.Options = append(fd.Options, option{pair, spaced(name)})
		}
		fields = append(fields, fd)
	}
	return fields
}

func listRemarks(result *importer.Result) (all []remarks) {
	add := func(tone tone, title string, lines []string) {
		if shown := min(len(lines), previewRemarks); shown > 0 {
			all = append(all, remarks{tone, title, lines[:shown], len(lines) - shown})
		}
	}
	texts := func(list []importer.Remark) (lines []string) {
		for _, remark := range list {
			lines = append(lines, capital(remark.String()))
		}
		return lines
	}
	add(bad, counted(len(result.Errors), "error")+": correct the file or the settings below", texts(result.Errors))
	add(warn, counted(len(result.Warnings), "warning"), texts(result.Warnings))
	add(warn, counted(len(result.NewMaterials), "new material")+" will be added", result.NewMaterials)
	add(plain, counted(len(result.Missing), "stored line")+" not in this file, left as before", result.Missing)
	add(plain, counted(len(result.Skipped), "row")+" skipped", texts(result.Skipped))
	return all
}

func (s *server) preview(w http.ResponseWriter, r *http.Request) error { return s.read(w, r, true) }

// confirm may be sent twice: the same file a second time changes nothing.
func (s *server) confirm(w http.ResponseWriter, r *http.Request) error { return s.read(w, r, false) }

func (s *server) read(w http.ResponseWriter, r *http.Request, dryRun bool) error {
	file, found := s.uploads.get(r.PathValue("token"))
	if !found {
		return tell(w, r, "/upload", bad, "That file is no longer kept. Upload it again.")
	}
	query := r.URL.Query()
	kind, err := fileKind(query.Get("kind"))
	if err != nil {
		return err
	}
	options := importOptions(query)
	options.DryRun = dryRun
	result, err := s.importFile(r, kind, file, options)
	if err != nil {
		return err
	}
	if result.Written {
		return tell(w, r, "/"+string(kind), good,
			fmt.Sprintf("Imported %s: %d added, %d changed, %d unchanged.", file.name, result.Added, result.Changed, result.Unchanged))
	}
	materials, err := s.materialFilter(r)
	if err != nil {
		return err
	}
	v := &previewView{
		frame: frame{Title: "Check " + file.name}, Name: file.name, Result: result, Remarks: listRemarks(result),
		Settings: settings(query, materials.Options[1:], result.Errors), Columns: columnFields(result, options.Map), Confirm: r.URL.RequestURI(),
	}
	v.Header, v.Rows = result.Preview(previewRows)
	if !dryRun {
		v.status = http.StatusUnprocessableEntity
	}
	return s.render(w, r, "preview", v)
}

func (s *server) importFile(r *http.Request, kind importer.Kind, file uploadedFile, options importer.Options) (*importer.Result, error) {
	s.uploads.reading.Lock()
	defer s.uploads.reading.Unlock()
	return importer.Import(r.Context(), s.Store, kind, file.name, bytes.NewReader(file.content), options)
}

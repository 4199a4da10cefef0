package web

import (
	"bytes"
	"cmp"
	"mime"
	"net/http"
	"strconv"

	"cutplan/internal/cutting"
	"cutplan/internal/report"
)

// printing offers the options of planner report that a printer cares about.
var printing = []field{
	{Column: "paper", Label: "Paper", Kind: choiceField, Options: []option{{"", "As the unit suggests"}, {"a4", "A4"}, {"letter", "Letter"}}},
	{Column: "labels-per", Label: "A label for", Kind: choiceField, Options: []option{{"", "Each part, if not too many"}, {"part", "Each part"}, {"stack", "Each stack"}}},
	{Column: "label-stock", Label: "Label sheet or roll", Help: "Such as l7160, 5163 or 100x50mm.", Suggestions: []option{
		{Value: "l7160"}, {Value: "l7163"}, {Value: "5160"}, {Value: "5163"}, {Value: "100x50mm"}, {Value: "4x2in"},
	}},
	{Column: "step", Label: "Only step", Kind: countField, Help: "Empty: all steps."},
}

func reportOptions(r *http.Request) (options report.Options, err error) {
	err = cmp.Or(
		readOption(r, "paper", &options.Paper, report.ParsePaper),
		readOption(r, "labels-per", &options.LabelsPer, report.ParseLabelsPer),
		readOption(r, "label-stock", &options.LabelStock, report.ParseLabelStock),
		readOption(r, "step", &options.Step, parseStep),
	)
	return options, err
}

func readOption[T any](r *http.Request, name string, value *T, parse func(string) (T, error)) (err error) {
	if text := r.FormValue(name); text != "" {
		*value, err = parse(text)
	}
	return err
}

func parseStep(text string) (int, error) {
	step, err := strconv.Atoi(text)
	if err != nil {
		return 0, cutting.BadInput("step %q is not a whole number", text)
	}
	return step, nil
}

func (s *server) download(w http.ResponseWriter, r *http.Request) error {
	format, err := report.ParseFormat(r.PathValue("format"))
	if err != nil {
		return &problem{http.StatusNotFound, sentence(err.Error())}
	}
	options, err := reportOptions(r)
	if err != nil {
		return err
	}
	plan, err := s.loadPlan(r)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	doc := report.FromStored(plan)
	if err := doc.Write(&file, format, options); err != nil {
		return err
	}
	attach(w, doc.FileName(format), format.ContentType(), file.Bytes())
	return nil
}

func attach(w http.ResponseWriter, name, contentType string, content []byte) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(content)))
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	_, _ = w.Write(content) // There is no telling a client that has gone.
}

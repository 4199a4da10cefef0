package cutting

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// A node is one value in a JSON document whose syntax is known to be good.
// Jobs and plans are read by walking nodes, because encoding/json ignores the
// case of a name, lets a repeated name win, and cannot say where a value is.
type node struct {
	document   []byte
	start, end int
}

// readDocument reads JSON in UTF-8 or UTF-16, with or without a byte-order mark.
func readDocument(r io.Reader, limit int64) (node, error) {
	text, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return node{}, BadInput("%w", err)
	}
	if int64(len(text)) > limit {
		return node{}, BadInput("the file is larger than the limit of %d MiB", limit>>20)
	}
	if text, err = toUTF8(text); err != nil {
		return node{}, err
	}
	root := node{document: text}
	root.start = root.skipSpace(0)
	if root.start == len(text) {
		return node{}, BadInput("the file is empty")
	}
	if !json.Valid(text) {
		return node{}, syntaxError(text)
	}
	return root.valueAt(root.start), nil
}

func toUTF8(text []byte) ([]byte, error) {
	// JSON begins with an ASCII character, so a zero byte there gives UTF-16 away.
	big := len(text) >= 2 && (text[0] == 0 || text[0] == 0xFE && text[1] == 0xFF)
	little := len(text) >= 2 && (text[1] == 0 || text[0] == 0xFF && text[1] == 0xFE)
	if big || little {
		order := unicode.LittleEndian
		if big {
			order = unicode.BigEndian
		}
		var err error
		if text, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(text); err != nil {
			return nil, BadInput("the file is not UTF-16: %w", err)
		}
	}
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	if utf8.Valid(text) {
		return text, nil
	}
	at := 0
	for {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size <= 1 {
			return nil, BadInput("line %d: the byte 0x%02X is not UTF-8. Save the file as UTF-8", lineAt(text, at), text[at])
		}
		at += size
	}
}

func syntaxError(text []byte) error {
	err := json.Unmarshal(text, new(json.RawMessage))
	var syntax *json.SyntaxError
	if errors.As(err, &syntax) {
		return BadInput("line %d: not valid JSON: %w", lineAt(text, max(0, int(syntax.Offset)-1)), err)
	}
	return BadInput("not valid JSON: %w", err)
}

func lineAt(text []byte, offset int) int {
	before := text[:offset]
	return 1 + max(bytes.Count(before, []byte("\n")), bytes.Count(before, []byte("\r")))
}

func (n node) skipSpace(at int) int {
	for at < len(n.document) && n.document[at] <= ' ' {
		at++
	}
	return at
}

// valueAt is the value that begins at an offset.
func (n node) valueAt(start int) node {
	text, at := n.document, start
	if c := text[at]; c != '"' && c != '{' && c != '[' {
		for at < len(text) && text[at] > ' ' && text[at] != ',' && text[at] != ']' && text[at] != '}' {
			at++
		}
		return node{text, start, at}
	}
	for depth := 0; at == start || depth > 0; at++ {
		switch text[at] {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		case '"':
			for at++; text[at] != '"'; at++ {
				if text[at] == '\\' {
					at++
				}
			}
		}
	}
	return node{text, start, at}
}

// next is the value after an offset inside an object or a list, if there is one.
func (n node) next(after int) (node, bool) {
	at := n.skipSpace(after)
	if at == n.end-1 {
		return node{}, false
	}
	if c := n.document[at]; c == ',' || c == ':' {
		at = n.skipSpace(at + 1)
	}
	return n.valueAt(at), true
}

func (n node) raw() []byte { return n.document[n.start:n.end] }

func (n node) isList() bool { return n.document[n.start] == '[' }

// fieldError is a bad value. Its path grows as it returns through the walk.
type fieldError struct {
	line          int
	path, message string
}

func (e *fieldError) Error() string {
	if e.path == "" {
		return fmt.Sprintf("line %d: %s", e.line, e.message)
	}
	return fmt.Sprintf("line %d: %s: %s", e.line, strings.TrimPrefix(e.path, "."), e.message)
}

func (n node) fail(message string) error {
	return &InputError{Err: &fieldError{line: lineAt(n.document, n.start), message: message}}
}

// refuse is an error that quotes the value.
func (n node) refuse(why string) error { return n.fail(excerpt(n.raw()) + " " + why) }

func inside(step string, err error) error {
	var field *fieldError
	if errors.As(err, &field) {
		field.path = step + field.path
	}
	return err
}

func excerpt(text []byte) string {
	const most = 60
	if len(text) > most {
		text = append(bytes.ToValidUTF8(text[:most], nil), "…"...)
	}
	return strings.Join(strings.Fields(string(text)), " ")
}

// A schema lists the fields of one kind of object.
type schema[T any] struct {
	fields []field[T]
	// An open schema ignores the fields that it does not know.
	open bool
}

type field[T any] struct {
	name     string
	required bool
	read     func(value node, into *T) error
}

// read fills in the fields that the object has. A null counts as left out.
func (s schema[T]) read(object node, into *T) error {
	if object.document[object.start] != '{' {
		return object.refuse("is not an object")
	}
	var seen, given uint64
	for key, more := object.next(object.start + 1); more; {
		value, _ := object.next(key.end)
		var name string
		if err := key.text(&name); err != nil {
			return err
		}
		switch i := slices.IndexFunc(s.fields, func(f field[T]) bool { return f.name == name }); {
		case i < 0 && s.open:
		case i < 0:
			return key.fail(fmt.Sprintf("unknown field %s, with the value %s. The fields here are %s",
				excerpt(key.raw()), excerpt(value.raw()), s.names()))
		case seen&(1<<i) != 0:
			return inside("."+name, value.refuse("is a second value for the field"))
		case string(value.raw()) == "null":
			seen |= 1 << i
		default:
			seen, given = seen|1<<i, given|1<<i
			if err := s.fields[i].read(value, into); err != nil {
				return inside("."+name, err)
			}
		}
		key, more = object.next(value.end)
	}
	for i, f := range s.fields {
		if f.required && given&(1<<i) == 0 {
			return object.fail(fmt.Sprintf("the field %q is missing", f.name))
		}
	}
	return nil
}

func (s schema[T]) names() string {
	names := make([]string, len(s.fields))
	for i, f := range s.fields {
		names[i] = f.name
	}
	return strings.Join(names, ", ")
}

func readList[T any](list node, into *[]T, read func(node, *T) error) error {
	if !list.isList() {
		return list.refuse("is not a list")
	}
	items := []T{}
	for item, more := list.next(list.start + 1); more; item, more = list.next(item.end) {
		var zero T
		items = append(items, zero)
		if err := read(item, &items[len(items)-1]); err != nil {
			return inside(fmt.Sprintf("[%d]", len(items)-1), err)
		}
	}
	*into = items
	return nil
}

func readOptional[T any](value node, into **T, read func(node, *T) error) error {
	*into = new(T)
	return read(value, *into)
}

func (n node) text(into *string) error {
	raw := n.raw()
	if raw[0] != '"' {
		return n.refuse("is not text in quotes")
	}
	if bytes.IndexByte(raw, '\\') < 0 {
		*into = string(raw[1 : len(raw)-1])
		return nil
	}
	var unescaped string
	err := json.Unmarshal(raw, &unescaped)
	*into = unescaped
	return err
}

func (n node) flag(into *bool) error {
	if raw := string(n.raw()); raw != "true" && raw != "false" {
		return n.refuse("is not true or false")
	}
	*into = n.document[n.start] == 't'
	return nil
}

func (n node) length(into *Length) error {
	scaled, err := parseScaled(string(n.raw()), places)
	if err != nil {
		return n.refuse(err.Error())
	}
	*into = Length(scaled)
	return nil
}

func (n node) count(into *int64) (err error) {
	if *into, err = parseScaled(string(n.raw()), 0); errors.Is(err, errTooFine) {
		return n.refuse("is not a whole number")
	} else if err != nil {
		return n.refuse(err.Error())
	}
	return nil
}

func (n node) integer(into *int) error {
	var wide int64
	if err := n.count(&wide); err != nil {
		return err
	}
	if wide < math.MinInt32 || wide > math.MaxInt32 {
		return n.refuse(errTooLarge.Error())
	}
	*into = int(wide)
	return nil
}

func (n node) number(into *float64) (err error) {
	if *into, err = strconv.ParseFloat(string(n.raw()), 64); errors.Is(err, strconv.ErrRange) {
		return n.refuse(errTooLarge.Error())
	} else if err != nil {
		return n.refuse(errNotNumber.Error())
	}
	return nil
}

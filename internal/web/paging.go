package web

import (
	"net/http"
	"strconv"
)

const pageSize = 50

// pager is the links under a list. An empty link is not shown.
type pager struct{ Back, BackText, Next, NextText string }

// position reads a place in a list from the query. What is no place is the start.
func position(r *http.Request, name string) int64 {
	number, err := strconv.ParseInt(r.FormValue(name), 10, 64)
	if err != nil {
		return 0
	}
	return max(0, number)
}

// offset is a position counted in rows.
func offset(r *http.Request, name string) int { return int(min(position(r, name), 1e9)) }

// at is the request's address with another position.
func at(r *http.Request, name string, position int64) string {
	address, query := *r.URL, r.URL.Query()
	if query.Del(name); position > 0 {
		query.Set(name, strconv.FormatInt(position, 10))
	}
	address.RawQuery = query.Encode()
	return address.RequestURI()
}

// byID pages a history, in which new rows must not shift the older pages.
// next is the id below which the next page starts, or zero.
func byID(r *http.Request, next int64) pager {
	p := pager{BackText: "Newest", NextText: "Older"}
	if position(r, "before") > 0 {
		p.Back = at(r, "before", 0)
	}
	if next > 0 {
		p.Next = at(r, "before", next)
	}
	return p
}

// byOffset cuts rows that start at the offset called name down to a page.
func byOffset[T any](r *http.Request, name string, rows []T, size int) ([]T, pager) {
	p, start := pager{BackText: "Previous", NextText: "Next"}, offset(r, name)
	if start > 0 {
		p.Back = at(r, name, int64(start-size)) + "#" + name
	}
	if len(rows) > size {
		rows, p.Next = rows[:size], at(r, name, int64(start+size))+"#"+name
	}
	return rows, p
}

// option is one choice of a select.
type option struct{ Value, Text string }

// filter is a select above a list.
type filter struct {
	Name, Label, Value string
	Options            []option
}

// listing is what every list has around its rows.
type listing struct {
	// Hint says what the search looks at. A list without one has no search.
	Hint, Search string
	Filters      []filter
	Pager        pager
}

// Filtered reports whether the user has narrowed or changed the list.
func (l listing) Filtered() bool {
	for _, f := range l.Filters {
		if f.Value != "" {
			return true
		}
	}
	return l.Search != "" || l.Pager.Back != ""
}

func (s *server) materialFilter(r *http.Request) (filter, error) {
	materials, err := s.Store.ListMaterials(r.Context())
	f := filter{"material", "Material", r.FormValue("material"), []option{{"", "All materials"}}}
	for _, m := range materials {
		f.Options = append(f.Options, option{m.Code, m.Code})
	}
	return f, err
}

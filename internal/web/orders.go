package web

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"cutplan/internal/store"
)

type ordersView struct {
	frame
	listing
	Orders []store.ListedOrder
	// Everywhere is the same search among all lines, where only some were searched.
	Everywhere string
}

func (s *server) orders(w http.ResponseWriter, r *http.Request) error {
	materials, err := s.materialFilter(r)
	if err != nil {
		return err
	}
	show := filter{"show", "Show", r.FormValue("show"), []option{
		{"", "Unfinished"}, {"late", "Late"}, {"on_hold", "On hold"}, {"closed", "Closed"}, {"cancelled", "Cancelled"}, {"all", "All lines"},
	}}
	pick := store.OrderFilter{
		Search: strings.TrimSpace(r.FormValue("q")), Material: materials.Value, Statuses: []string{"open", "on_hold"},
		Before: position(r, "before"), Limit: pageSize,
	}
	switch show.Value {
	case "late":
		pick.DueBefore = new(s.now())
	case "on_hold", "closed", "cancelled":
		pick.Statuses = []string{show.Value}
	case "all":
		pick.Statuses = nil
	}
	orders, next, err := s.Store.ListOrders(r.Context(), pick)
	if err != nil {
		return err
	}
	v := &ordersView{frame: frame{Title: "Orders"}, Orders: orders, listing: listing{
		Hint: "Order, customer, part or notes", Search: pick.Search, Filters: []filter{materials, show}, Pager: byID(r, next),
	}}
	if pick.Statuses != nil {
		v.Everywhere = "/orders?" + url.Values{"q": {pick.Search}, "material": {pick.Material}, "show": {"all"}}.Encode()
	}
	return s.render(w, r, "orders", v)
}

func orderForm(key string) *form {
	return &form{table: store.OrdersTable, key: key, Back: "/orders", Another: key == "", Groups: []fieldGroup{
		{"Order", []field{
			{Column: "order_no", Label: "Order number", Required: true},
			{Column: "line", Label: "Line", Kind: tallyField, Default: "1"},
			{Column: "customer", Label: "Customer"},
			{Column: "due_date", Label: "Due date", Kind: dateField},
			{Column: "status", Label: "Status", Kind: choiceField, Default: "open", Options: []option{
				{"open", "Open"}, {"on_hold", "On hold"}, {"cancelled", "Cancelled"}, {"closed", "Closed"},
			}},
		}},
		{"Part", []field{
			{Column: "material", Label: "Material", Kind: choiceField, Required: true},
			{Column: "length", Label: "Length", Kind: sizeField, Required: true, Help: "Along the grain. 716, 71.6 cm or 28 3/16 in."},
			{Column: "width", Label: "Width", Kind: sizeField, Help: "Empty for bars."},
			{Column: "quantity", Label: "Quantity", Kind: countField, Required: true},
			{Column: "label", Label: "Name of the part", Help: "On drawings and labels."},
			{Column: "notes", Label: "Notes", Wide: true},
			{Column: "outline", Label: "Outline", Wide: true, Help: "For a shaped part alone: [[0, 0], [600, 0], [0, 300]]."},
		}},
		{"Planning", []field{
			{Column: "under_pct", Label: "May be under by, %", Kind: amountField, Help: "Below 100. Empty: as the material."},
			{Column: "over_pct", Label: "May be over by, %", Kind: amountField, Help: "Empty: as the material."},
			{Column: "can_rotate", Label: "May be turned", Kind: choiceField, Options: append([]option{{"", "Unless it has grain"}}, noYes...)},
			{Column: "priority", Label: "Priority", Kind: rankField, Default: "0", Help: "Higher is served first."},
			{Column: "value", Label: "Value of one part", Kind: amountField},
		}},
	}}
}

func orderName(f *form) string {
	return fmt.Sprintf("Order %s line %s", f.value("order_no"), cmp.Or(f.value("line"), "1"))
}

func (s *server) newOrder(w http.ResponseWriter, r *http.Request) error {
	f := orderForm("")
	return s.edit(w, r, "form", &formView{frame{Title: "New order line"}, f}, f, func() (string, string) {
		if !r.PostForm.Has("another") {
			return "/orders", orderName(f) + " is added."
		}
		line, _ := strconv.Atoi(cmp.Or(strings.TrimSpace(f.value("line")), "1")) // It has just been saved as a number.
		same := url.Values{"line": {strconv.Itoa(line + 1)}}
		for _, column := range []string{"order_no", "customer", "due_date", "material"} {
			same.Set(column, f.value(column))
		}
		return "/orders/new?" + same.Encode(), orderName(f) + " is added."
	})
}

type orderView struct {
	formView
	Order store.ListedOrder
	Plans []store.OrderPlan
	Key   string
}

// Good is the parts that were cut and not spoiled.
func (v *orderView) Good() int64 { return v.Order.Produced - v.Order.Rejected }

func (s *server) order(w http.ResponseWriter, r *http.Request) error {
	id, err := pathNumber(r, "id")
	if err != nil {
		return err
	}
	f := orderForm(strconv.FormatInt(id, 10))
	v := &orderView{formView: formView{Form: f}, Key: rand.Text()}
	if v.Order, err = s.Store.FindOrder(r.Context(), id); err != nil {
		return err
	}
	if v.Plans, err = s.Store.OrderPlans(r.Context(), id); err != nil {
		return err
	}
	v.Title = fmt.Sprintf("Order %s line %d", v.Order.OrderNo, v.Order.Line)
	return s.edit(w, r, "order", v, f, func() (string, string) { return r.URL.Path, orderName(f) + " is saved." })
}

func (s *server) spoilOrder(w http.ResponseWriter, r *http.Request) error {
	id, err := pathNumber(r, "id")
	if err != nil {
		return err
	}
	return s.spoil(w, r, id, fmt.Sprintf("/orders/%d", id))
}

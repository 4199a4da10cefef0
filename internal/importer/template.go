package importer

import _ "embed" // for the templates

var (
	//go:embed templates/orders.csv
	ordersTemplate string
	//go:embed templates/stock.csv
	stockTemplate string
	//go:embed templates/materials.csv
	materialsTemplate string
)

// Template is a CSV file of a kind, with the usual columns and a few sample rows.
func Template(kind Kind) string {
	return map[Kind]string{Orders: ordersTemplate, Stock: stockTemplate, Materials: materialsTemplate}[kind]
}

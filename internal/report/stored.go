package report

import "cutplan/internal/store"

// FromStored makes the document of a stored plan.
func FromStored(stored *store.StoredPlan) *Document {
	details := Details{
		PlanID: stored.ID, Status: string(stored.Status), Created: stored.CreatedAt, Warnings: stored.Warnings,
		Material: Material{
			Code: stored.Material, Description: stored.Description, Unit: stored.Unit,
			HasGrain: stored.HasGrain,
		},
		Orders: map[string]Order{}, Stock: map[string]Shelf{},
	}
	if stored.Thickness != nil {
		details.Material.Thickness = *stored.Thickness
	}
	for id, line := range stored.Lines {
		order := Order{Number: line.OrderNo, Line: line.Line, Label: line.Label, Customer: line.Customer, Notes: line.Notes, Quantity: line.Ordered}
		if line.DueDate != nil {
			order.Due = *line.DueDate
		}
		details.Orders[id] = order
	}
	for id, line := range stored.Stock {
		details.Stock[id] = Shelf{Code: line.Code, Location: line.Location, IsOffcut: line.IsOffcut}
	}
	for _, step := range stored.Steps {
		details.OffcutCodes = append(details.OffcutCodes, step.OffcutCodes)
	}
	return New(stored.Job, stored.Plan, details)
}

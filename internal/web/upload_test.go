package web

import (
	"net/http"
	"testing"
)

func TestAnUploadIsSavedOnlyWhenConfirmed(t *testing.T) {
	s := newSite(t, workshop)
	preview := s.upload("orders", "kitchen.csv", "Material;Length;Width;Qty;Mood\nMDF;71,6 cm;396;4;calm\n").
		says("1 row of orders understood", "1 to add", "716", "Columns not used: Mood")
	s.expect(`SELECT count(*) FROM orders`, "1")

	mapped := s.get(preview.path+"&map=Mood%3Dnotes&map=&order=K-7").says("calm", "K-7")
	confirm := mapped.all(`method="post" action="(/upload/[^"]*)"`)[0]
	s.post(confirm).says("Imported kitchen.csv: 1 added")
	s.post(confirm).says("0 added, 0 changed, 1 unchanged")
	s.expect(`SELECT order_no, length, notes FROM orders WHERE id > 1`, "K-7 716 calm")
}

func TestABadUploadListsEveryError(t *testing.T) {
	s := newSite(t, workshop)
	preview := s.upload("orders", "bad.csv", "material,length,width,quantity\nMDF,100,100,1\nMDF,long,100,1\nOAK,100,100,1\n").
		says("cannot be imported yet", "Line 3", `"long"`, "OAK").lacks("Confirm")
	s.post(preview.path).is(http.StatusUnprocessableEntity)
	s.expect(`SELECT count(*) FROM orders`, "1")
	s.upload("stock", "empty.csv", "").says("cannot be imported yet")
	s.post("/upload/gone?kind=orders").says("Upload it again")
}

func TestTheTemplatesCanBeUploaded(t *testing.T) {
	s := newSite(t)
	for _, kind := range []string{"materials", "stock", "orders"} {
		s.post(s.upload(kind, kind+".csv", s.get("/upload/template/"+kind).body).path).says("Imported " + kind + ".csv")
	}
}

func TestOldUploadsMakeRoom(t *testing.T) {
	for size, kept := range map[int]int{1: maxUploads, maxUploadBytes / 2: 2} {
		var u uploads
		content := make([]byte, size)
		first, last := u.put("first", content), ""
		for range kept {
			last = u.put("later", content)
		}
		_, hasFirst := u.get(first)
		if _, hasLast := u.get(last); hasFirst || !hasLast || len(u.files) != kept {
			t.Errorf("files of %d bytes: %d are kept, want the last %d", size, len(u.files), kept)
		}
	}
}

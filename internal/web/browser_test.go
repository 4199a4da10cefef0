package web

import (
	"context"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"cutplan/internal/planner"
)

// browser is a tab of real Chromium, at the size of a tablet.
type browser struct {
	t   *testing.T
	run func(steps ...chromedp.Action[chromedp.Void]) error
}

func findChromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{os.Getenv("CUTPLAN_TEST_BROWSER"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("Chromium is not installed")
	}
	t.Skip("Chromium is not on the PATH: install it, or set CUTPLAN_TEST_BROWSER")
	return ""
}

func newBrowser(t *testing.T) browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.StartTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.Background(), 4*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	messages, heard := chromedp.Console(ctx), make(chan struct{})
	// A script's error, or anything that the content security policy blocks, fails the test.
	go func() {
		defer close(heard)
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.Type == chromedp.ConsoleException || strings.Contains(message.Text, "Content Security Policy") {
				t.Errorf("console: %s", message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stop()
		<-heard
	})
	b := browser{t, func(steps ...chromedp.Action[chromedp.Void]) error { return chromedp.Do(ctx, steps...) }}
	b.do(chromedp.EmulateViewport(1024, 768))
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := b.run(steps...); err != nil {
		b.t.Fatal(err)
	}
}

// until waits for a condition in JavaScript, across any change of page.
func (b browser) until(condition string) {
	b.t.Helper()
	var err error
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(25 * time.Millisecond) {
		script := `if (!(document.readyState === "complete" && ` + condition + `)) throw new Error(document.body.innerText)`
		if err = b.run(chromedp.Evaluate[chromedp.Void](script)); err == nil {
			return
		}
	}
	b.t.Fatalf("waiting for %s: %v", condition, err)
}

func (b browser) sees(text string) {
	b.t.Helper()
	b.until(`document.body.innerText.includes(` + strconv.Quote(text) + `)`)
}

// press clicks the button, link or choice with a text, once the page takes taps.
func (b browser) press(text string) {
	b.t.Helper()
	b.until(`!document.getAnimations().some(a => a.animationName === "settle")`)
	b.do(chromedp.Click(`(//button|//a|//label)[starts-with(normalize-space(), "` + text + `")]`))
}

func TestFromUploadToStockTakenDown(t *testing.T) {
	t.Parallel()
	b, s := newBrowser(t), openSite(t, "sesame")
	server := httptest.NewServer(s.handler)
	defer server.Close()

	b.do(chromedp.Navigate(server.URL), chromedp.SendKeys(`input[name=password]`, "sesame"))
	b.press("Sign in")
	b.sees("Four steps to your first plan")
	b.press("Add material")
	b.sees("New material")
	b.do(chromedp.SendKeys(`input[name=code]`, "MDF"), chromedp.SendKeys(`input[name=kerf]`, "4"))
	b.press("Save")
	b.sees("Material MDF is added")

	for _, file := range [][2]string{
		{"stock", "Material;Code;Length;Width;Quantity\nMDF;full;1000;500;10\n"},
		{"orders", "Order;Material;Length;Width;Qty;Label\nA;MDF;49,8 cm;500;8;Door\n"},
	} {
		path := filepath.Join(t.TempDir(), file[0]+".csv")
		if err := os.WriteFile(path, []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
		b.do(chromedp.Navigate(server.URL+"/upload?kind="+file[0]), chromedp.SetUploadFiles(`input[type=file]`, []string{path}))
		b.press("Read the file")
		b.sees("1 to add")
		s.expect(`SELECT count(*) FROM `+file[0], "0")
		b.press("Confirm import")
		b.sees("1 added")
	}

	// The worker starts after the run's page is open, which must follow by itself.
	b.press("Runs")
	b.sees("No runs yet")
	b.press("Plan now")
	b.sees("Waiting for a worker")
	s.startWorker()
	b.sees("succeeded")
	b.press("Plan 1")
	b.sees("4 sheets of full")
	b.press("Release")
	b.sees("Plan 1 is released")
	s.expect(`SELECT on_hand, reserved FROM stock_available`, "10 4")

	b.press("Saw's view")
	b.sees("Step 1 of 1")
	b.until(`[...document.querySelectorAll("button, .button")].every(e => Math.min(e.offsetWidth, e.offsetHeight) >= 64)`)
	b.do(chromedp.Click(`.cuts [data-first]`))
	b.until(`document.querySelector(".drawing .cut.now")`)
	b.do(chromedp.DoubleClick(`#sheet-done`))
	b.sees("Booked: 1 of 4 sheets")
	// The moment after a booking is started again and held, so that a slower second tap falls in it.
	b.do(chromedp.Evaluate[chromedp.Void](`{
		const page = document.querySelector(".settling");
		page.classList.remove("settling"); document.getAnimations(); page.classList.add("settling");
		document.getAnimations().forEach(a => a.pause());
	}`))
	b.do(chromedp.Click(`#sheet-done`), chromedp.Reload())
	s.expect(`SELECT on_hand, reserved FROM stock_available`, "9 3")

	b.press("Spoiled")
	b.sees("Which part is spoiled?")
	b.press("Broken")
	b.press("+")
	b.do(chromedp.DoubleClick(`button.danger`))
	b.sees("Booked: 2 spoiled parts")
	b.do(chromedp.Reload())
	s.expect(`SELECT quantity, reason FROM rejects`, "2 Broken")

	// A booking from elsewhere reaches the tablet at its next look.
	s.sql(`SELECT complete_step(1, 1, 2)`)
	b.do(chromedp.Evaluate[chromedp.Void](`void setTimeout(refresh)`))
	b.sees("2 of 4 sheets cut")

	b.press("Step done")
	b.sees("Plan 1 is cut")
	b.do(chromedp.Navigate(server.URL + "/stock"))
	b.sees("6\t0\t6")
	s.expect(`SELECT status, (SELECT min_quantity FROM open_demand) FROM plan_summary`, "completed 2")
}

func (s *site) startWorker() {
	service, stopped := &planner.Service{Planner: s.planner(), Workers: 1}, make(chan error)
	go func() { stopped <- service.Serve(s.t.Context()) }()
	s.t.Cleanup(func() {
		if err := <-stopped; err != nil {
			s.t.Error(err)
		}
	})
}

func TestPagesFitATablet(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("Küchenumbau", 12)
	b, s := newBrowser(t), openSite(t, "", workshop, strings.ReplaceAll(`
		UPDATE materials SET code = '@', description = '@', book_height = 2;
		UPDATE stock SET code = '@', location = '@';
		UPDATE orders SET order_no = '@', customer = '@', label = '@', quantity = 30, due_date = '2020-01-01'`, "@", long))
	s.plan("")
	s.sql(`SELECT release_plan(1); SELECT complete_step(1, 1, 1)`)
	server := httptest.NewServer(s.handler)
	defer server.Close()
	for _, path := range []string{"/", "/plans/1", "/saw", "/saw/1/1/spoiled", "/orders", "/orders/1", "/stock", "/materials", "/runs", "/saw/1/1"} {
		b.do(chromedp.Navigate(server.URL + path))
		for _, size := range [][2]int64{{1024, 768}, {768, 1024}} {
			b.do(chromedp.EmulateViewport(size[0], size[1]), chromedp.Evaluate[chromedp.Void](`
				for (const e of document.querySelectorAll("html, .scroll, .cuts, .stacks, button, .button"))
					if (e.scrollWidth > e.clientWidth + 1) throw new Error(location.pathname + " overflows at " + innerWidth + ": " + e.tagName + " " + e.className)`))
		}
	}
}

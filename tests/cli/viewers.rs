//! Output that another program displays, opened in that program. Each test needs it installed, so they run on request:
//! `cargo test --test cli -- --ignored`. `CHROMIUM` names the browser, if it is not `chromium`.

use crate::*;

/// Loads a page in headless Chromium, and gives what an expression then evaluates to.
fn in_browser(page: &str, scheme: &str, expression: &str) -> String {
    let folder = Folder::new();
    let probe = format!("<script>document.title = 'ANSWER ' + ({expression})</script></body>");
    let url = format!("file://{}", folder.write("page.html", page.replace("</body>", &probe)));
    let scheme = u8::from(scheme == "light");
    // Chromium does not start as root with its sandbox on.
    let script = format!(
        "\"${{CHROMIUM:-chromium}}\" --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
         --disable-background-networking --disable-component-update --user-data-dir=profile \
         $([ $(id -u) = 0 ] && echo --no-sandbox) --blink-settings=preferredColorScheme={scheme} --dump-dom '{url}'"
    );
    let dom = shell(folder.0.path(), &script).ok().to_owned();
    let (_, answer) = dom.split_once("<title>ANSWER ").expect("the probe ran");
    answer.split_once("</title>").unwrap().0.to_owned()
}

#[test]
#[ignore = "needs Chromium"]
fn browser_sorts_the_profile_and_shows_it_in_light_and_dark() {
    let source = "one x = x + 1; many = fix many. fun n. ifz n then one 0 else many (n - 1); many 9";
    let page = pcf(&["profile", "--format", "html", "-e", source]).out;
    let sort = "[0, 1].map(() => {
        const table = document.querySelector('table.sortable');
        [...table.querySelectorAll('th')].find((heading) => heading.textContent === 'calls').click();
        const names = [...table.tBodies[0].rows].map((row) => row.cells[0].textContent.split(/[ :]/)[0]);
        return names.filter((name) => name === 'one' || name === 'many').join(' ');
    })";
    assert_eq!(in_browser(&page, "light", sort), "many one,one many");

    let shades = "['color', 'backgroundColor'].map((of) => getComputedStyle(document.body)[of].match(/\\d+/)[0] > 128)
        + ' ' + performance.getEntriesByType('resource').length";
    assert_eq!(in_browser(&page, "light", shades), "false,true 0");
    assert_eq!(in_browser(&page, "dark", shades), "true,false 0");
}

#[test]
#[ignore = "needs Chromium"]
fn browser_steps_through_a_trace_with_the_keys() {
    let page = pcf(&["trace", "--format", "html", "-e", "(fun x. x + x) (2 * 3)"]).out;
    let press = "['ArrowLeft', 'ArrowRight', 'End', 'ArrowLeft'].map((key) => {
        document.dispatchEvent(new KeyboardEvent('keydown', { key }));
        return document.querySelector('tr.current mark')?.textContent ?? 'done';
    })";
    assert_eq!(in_browser(&page, "light", press), "2 * 3,(fun x. x + x) 6,done,6 + 6");
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_whatever_the_names() {
    let folder = Folder::new();
    folder.write("names.pcf", "a_b' = fix año. fun 名. ifz 名 % 2 then 1 else año (名 - 1)");
    folder.write("signs.lam", "(λ<&> $% x''₁². <&> $%) _ *");
    folder.write("print.pcf", r#"print "\\ {%$ ~^ \" `#&_" (case [1] of [] -> 0 | x :: _ -> x)"#);
    let views = [
        "trace names.pcf 1 --contexts",
        "trace signs.lam",
        "trace print.pcf",
        "trace --level machine print.pcf",
        "trace --level machine names.pcf 1",
        "trace --level bytecode names.pcf 1",
        "derive --as typing names.pcf 1",
        "derive --as evaluation names.pcf 1",
        "derive --as denotation names.pcf",
        "prove \"año_1' | ~año_1'\"",
    ];
    for view in views {
        let log =
            shell(folder.0.path(), &format!("pcf {view} -o view.tex && pdflatex -interaction=nonstopmode view.tex"));
        assert!(log.ok().contains("Output written on view.pdf"), "{view}");
    }
}

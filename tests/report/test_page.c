/* The HTML report, as headless Chromium shows it. */
#include "tests/report/samples.h"
#include "tests/support/support.h"

#include <string.h>

/* Loads the page, runs `script` after the page's own, and returns the string that it returns. */
static const char *in_browser(const json_t *report, const char *script)
{
    skip_unless(program_exists("chromium"), "chromium is not installed");
    const char *page = temp_file(
        "report.html",
        format("<script>var errors = []; onerror = (message) => { errors.push(message); }</script>"
               "%s<script>const all = (query) => [...document.querySelectorAll(query)];"
               "const answer = (() => { %s })(); document.documentElement.textContent = "
               "encodeURIComponent(errors.join()) + '[[' + answer + ']]';</script>",
               as_html(report), script));
    struct run run = RUN("chromium", "--headless", "--no-sandbox", "--disable-gpu",
                         "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                         format("--user-data-dir=%s", temp_folder()), "--window-size=1280,800",
                         "--dump-dom", format("file://%s", page));
    assert_status(run, 0);
    assert_contains(run.output, ">[[");
    return strstr(run.output, "[[");
}

static void the_page_shows_lanes_the_culprit_and_the_bad_node(void **state)
{
    (void)state;
    const char *answer = in_browser(
        sample_report(), "const texts = (query) => all(query).map((e) => e.textContent).join();"
                         "return [texts('#lanes .name'), texts('.bar.culprit title'),"
                         "        texts('.bar .rank'), texts('.node.bad title'),"
                         "        all('#lanes .turn').length].join('|');");
    assert_contains(answer, "[[T0,T1,main|T0 pop(): 7; at fault|1,2|30 red|1]]");
}

static void a_long_history_opens_at_the_fault_and_can_be_searched(void **state)
{
    (void)state;
    const char *answer =
        in_browser(long_history(100000, 8, 61234),
                   "const selected = () => all('.bar.selected title')[0].textContent.split(';')[0];"
                   "const seen = [selected(), all('*').length < 2000];"
                   "all('#search')[0].value = 'put(99999)';"
                   "all('#search')[0].dispatchEvent(new KeyboardEvent('keydown', {key: 'Enter'}));"
                   "seen.push(selected());"
                   "for (let i = 0; i < 30; i++) all('#zoom-out')[0].click();"
                   "all('#to-fault')[0].click();"
                   "return [...seen, selected(), all('*').length < 10000].join('|');");
    assert_contains(answer, "[[T2 put(61234): ok|true|T7 put(99999): ok|T2 put(61234): ok|true]]");
}

static void names_and_source_text_stay_text(void **state)
{
    (void)state;
    json_t *report = sample_report();
    replace_texts(report, "</script></title></pre><!--\"'><u>&amp;\\\xff");
    const char *answer = in_browser(
        report,
        "const text = (query) => all(query)[0].textContent.includes('\\x3cu>&amp;\\\\\\\\xff');"
        "return [all('u').length, text('h1'), text('.bar title'), text('.node title'),"
        "        text('td.where')].join('|');");
    assert_contains(answer, "[[0|true|true|true|true]]");
}

static void the_page_names_no_other_resource(void **state)
{
    (void)state;
    const char *page = as_html(sample_report());
    for (const char *const *word = LIST("http:", "https:", "src=", "href=", "url("); *word; word++)
        assert_lacks(page, *word);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_page_shows_lanes_the_culprit_and_the_bad_node),
        cmocka_unit_test(a_long_history_opens_at_the_fault_and_can_be_searched),
        cmocka_unit_test(names_and_source_text_stay_text),
        cmocka_unit_test(the_page_names_no_other_resource),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

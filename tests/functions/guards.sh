#!/bin/bash
# The notations for pointers, and the guards that keep a wrong prototype from a wrong result.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

compile_library pointers "$here/pointers.c"
compile_scenarios guards -fno-builtin -Wno-stringop-overread -lpointers

# right SCENARIO FUNCTIONS: the same output and no message. log.json and the real calls are exact.
right() {
    same_output "$2" SACACHE_ADAPT=0 ./guards "$1"
}

# caught SCENARIO FUNCTIONS MESSAGE: the same output, and one line, by default and when verifying.
caught() {
    local setting
    ./guards "$1" >expected 2>errors
    for setting in SACACHE_VERIFY=1 SACACHE_STATS=0; do
        cached SACACHE_FUNCTIONS="$2" "$setting" ./guards "$1" >actual 2>errors
        diff expected actual >&2 || fail "$1 prints something else with $2 and $setting"
        expect_equal "lines about $2" 1 "$(grep -c '^sacache:' errors)"
    done
    expect_text errors "$3"
}

# Outputs that are not always written, or are read.
roots='int roots(int kind, double *first, double *second)'
right unwritten "$roots"
expect_counts roots '.misses == 8 + 2 + 1'
right written_by_chance "$roots"
expect_real_calls 2
right written_by_chance 'int roots(int kind, [[out]] double *first, [[out]] double *second)'
expect_real_calls 1
right read_only 'double by_reference(double *x)'
expect_real_calls 3
right string_output 'void label(int x, [[string]] char text[.size], size_t size)'
expect_counts label '.misses == 2 + 26'

bare='void accumulate(int x, long *sum); void raise_to(int x, int *highest)'
./guards read_and_written >expected 2>errors
cached SACACHE_FUNCTIONS="$bare" SACACHE_LOG=read.json ./guards read_and_written >actual 2>errors
diff expected actual || fail "an output that is read gave a wrong result"
expect_json read.json '.functions | all(.hits > 110)'
cached SACACHE_FUNCTIONS="$bare" SACACHE_VERIFY=1 ./guards read_and_written >actual 2>errors
expect_text errors "SACACHE_VERIFY: accumulate gave"

# Extents.
caught past_output 'void fill_three(int x, double *out)' "fill_three wrote past the end of parameter 2"
caught past_output 'void fill_three(int x, double out[2])' "wrote past the end"
right past_output 'void fill_three(int x, double out[3])'
expect_real_calls 2
caught past_input 'double sum_of_three(const double *v)' "SACACHE_VERIFY: sum_of_three gave"
right sizes 'void fill_range(int from, int to, long out[.to - .from + 1])
    double weigh(int n, [[stride(.step)]] const double x[.n], int step,
                 [[stride(.y_step)]] double y[.n], int y_step)
    int take([[inout]] int *room, char to[*.room], const char *from)'
expect_counts fill_range '.misses == 2'
expect_counts weigh '.misses == 2 and .bypassed == {unusual_arguments: 120}'
expect_counts take '.misses == 2'
right page_end "size_t strnlen([[string]] const char s[.n], size_t n); $roots"
expect_counts strnlen '.misses == 3 and .hits == 477'
right page_end 'int take([[inout]] int *room, char to[*.room], const char *from)'
expect_counts take '.bypassed == {unusual_arguments: 120}'
right page_end 'int take([[inout]] int *room, char to[*.room], const char from[*.room])'
expect_counts take '.bypassed == {unusual_arguments: 120}'
caught page_end 'size_t strnlen(const char *s, size_t maxlen)' 'Write: size_t strnlen([[string]]'
caught transform 'size_t strxfrm(char dest[restrict .n], const char src[restrict .n], size_t n)' \
    'strxfrm runs uncached'
right transform "$(sed 's/.*Write: //;q' errors)"
expect_counts strxfrm '.misses == 2'
same_output 'int roots(int kind, double first[1], double second[1])' ./guards neighbours

# Pointers into arguments.
right into 'double strtod(const char *s, [[into(.s)]] char **end)
    [[into(.s)]] char *strchr(const char *s, int c)
    [[into(.text)]] const char *skip_spaces(const char *text)'
expect_counts strtod '.calls == 240 and .misses == 4'
expect_counts strchr '.hits >= 236'
expect_real_calls 3
caught into 'double strtod(const char *s, [[handle]] char **end)' '[[into(.s)]] char **end'
caught into '[[handle]] const char *skip_spaces(const char *text)' 'points into an argument'
right work_area '[[into(.area)]] char *greet(const char *name, [[scratch]] struct session *area)'
expect_counts greet '.misses == 2'

# Handles.
caught work_area '[[handle]] char *greet(const char *name, [[handle]] struct session *s)' \
    'greet wrote behind parameter 2'
pair='struct pair { int low; double high; };'
caught static_struct '[[handle]] struct pair *last_pair(int x)' 'contents have since changed'
caught static_struct "$pair [[handle]] struct pair *last_pair(int x)" 'contents have since changed'
caught static_struct '[[handle]] struct tm *localtime(const time_t *t)' 'Write: [[static]] struct tm'
right static_struct "$pair [[static]] struct pair *last_pair(int x)
    [[static]] struct tm *localtime(const time_t *t)"
expect_real_calls 3
expect_counts localtime '.misses == 7'
caught destroyed '[[handle]] struct session *session_open(int id)' 'session_open return'
caught destroyed_with_status '[[handle]] struct session *session_try(int id, int *status)' \
    'session_try return'
caught changed_by_caller 'double sum_of_three([[handle]] const double *v)' 'sum_of_three gave'
right token 'int roots(int kind, [[handle]] void *first, [[handle]] double *second)'
expect_real_calls 2
right kept '[[handle]] struct session *session_find(int id); int peek([[handle]] struct session *s)'
expect_real_calls 4

# A refusal leaves the rest of the list cached, and `sacache run` starts the program.
caught impure 'long random(void)' "'random' is not pure"
"$sacache" run --quiet --log rest.json --functions "long random(void); $roots" -- \
    ./guards unwritten >actual 2>errors
expect_json rest.json '[.functions[] | [.name, .hits > 100]] == [["roots", true]]'

# By default the first hits are verified, and about one in a thousand after them.
cached SACACHE_FUNCTIONS='double by_reference(double *x)' SACACHE_ADAPT=0 ./guards many_hits >actual 2>errors
real_calls=$(sed -n 's/^real calls: //p' errors)
((real_calls > 150 && real_calls < 300)) || fail "$real_calls of 200,000 calls were real"

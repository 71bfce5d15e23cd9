#include "read/vocabulary.h"

#include "base/arena.h"

#include <ctype.h>
#include <string.h>

enum {
    MAX_NAME_SIZE = 24, /* only this many letters and digits of a name are compared */
    MAX_NAMES = 256     /* later names are not searched for the ends */
};

/* The known names of the two ends, in order of preference. Both must come from one row, so that
 * sourceId is never paired with targetName. */
static const struct {
    const char *source;
    const char *target;
    ec_certainty certainty;
} pairs[] = {
    {" source ", " target ", EC_NAMES_CERTAIN},
    {" from ", " to ", EC_NAMES_CERTAIN},
    {" sourceid ", " targetid ", EC_NAMES_CERTAIN},
    {" sourcenode ", " targetnode ", EC_NAMES_CERTAIN},
    {" fromnodeid fromnode fromid ", " tonodeid tonode toid ", EC_NAMES_CERTAIN},
    {" src source origin from ", " dst dest destination tgt trg target to ", EC_NAMES_CERTAIN},
    {" startid startnode startnodeid startnodeelementid ",
     " endid endnode endnodeid endnodeelementid ", EC_NAMES_LIKELY},
    {" srcid sourcenodeid srcnode ", " dstid destid targetnodeid dstnode ", EC_NAMES_LIKELY},
    {" sourcename fromname ", " targetname toname ", EC_NAMES_LIKELY},
    {" node1 nodea node1id nodeid1 ", " node2 nodeb node2id nodeid2 ", EC_NAMES_LIKELY},
    {" vertex1 ", " vertex2 ", EC_NAMES_LIKELY},
    {" subject ", " object ", EC_NAMES_LIKELY},
    {" head ", " tail ", EC_NAMES_LIKELY},
    {" outv ", " inv ", EC_NAMES_LIKELY},
    {" origen fuente origem origine sorgente fonte ",
     " destino objetivo alvo destination destinazione cible ", EC_NAMES_LIKELY},
    {" source ", " cible ", EC_NAMES_LIKELY},
    {" quelle von bron van ", " ziel nach zu doel naar ", EC_NAMES_LIKELY},
    {" desde de ", " hasta hacia para vers ", EC_NAMES_LIKELY},
    {" kaynak sumber źródło Źródło zdroj källa ", " hedef tujuan cel cíl mål ", EC_NAMES_LIKELY},
    {" источник Источник откуда Откуда ", " цель Цель куда Куда приемник Приемник ",
     EC_NAMES_LIKELY},
    {" 源 来源 起点 源节点 始点 ソース 출발 소스 ",
     " 目标 终点 目标节点 終点 ターゲット 도착 타겟 ", EC_NAMES_LIKELY},
    {" المصدر مصدر स्रोत ", " الهدف هدف लक्ष्य ", EC_NAMES_LIKELY},
    {" sender ", " receiver recipient ", EC_NAMES_POSSIBLE},
    {" protein1 gene1 id1 v1 x1 n1 ", " protein2 gene2 id2 v2 x2 n2 ", EC_NAMES_POSSIBLE},
    {" start ", " end ", EC_NAMES_POSSIBLE},
    {" parent ", " child ", EC_NAMES_POSSIBLE},
    {" row ", " col column ", EC_NAMES_POSSIBLE},
    {" u ", " v ", EC_NAMES_POSSIBLE},
    {" s ", " t ", EC_NAMES_POSSIBLE},
    {" i ", " j ", EC_NAMES_POSSIBLE},
    {" v ", " w ", EC_NAMES_POSSIBLE},
};

/* A name's letters and digits, in lower case and between two spaces, for searching in a list. */
typedef struct {
    char text[MAX_NAME_SIZE + 3];
} word;

/* Removes what Neo4j's CSV headers add to a name: the type in weight:float, or the id space in
 * :START_ID(Person). */
static ec_text without_annotation(ec_text name) {
    static const char *const types[] = {"int", "long", "float", "double", "short", "string"};
    ec_text type = name;
    ec_text stem = ec_text_take(&type, ':');
    if (ec_text_starts_any_case(type, "START_ID") || ec_text_starts_any_case(type, "END_ID")) {
        return ec_text_take(&type, '(');
    }
    for (size_t i = 0; i < EC_COUNT(types); i++) {
        name = ec_text_is_any_case(type, types[i]) ? stem : name;
    }
    return name;
}

/* Bytes outside ASCII are dropped as punctuation is, unless `keeps_other_scripts` is set. */
static word normalize(ec_text name, bool keeps_other_scripts) {
    word plain = {.text = " "};
    size_t size = 1;
    name = without_annotation(name);
    for (size_t i = 0; i < name.size && size <= MAX_NAME_SIZE; i++) {
        if (isalnum((unsigned char)name.data[i]) ||
            (keeps_other_scripts && (name.data[i] & 0x80))) {
            plain.text[size++] = (char)tolower((unsigned char)name.data[i]);
        }
    }
    plain.text[size] = ' ';
    return plain;
}

bool ec_name_is_one_of(ec_text name, const char *words) {
    return strstr(words, normalize(name, false).text) != NULL;
}

/* Returns the index of the first of `words` that is in the list `wanted`, or `count`. */
static size_t find_word(const word *words, size_t count, const char *wanted) {
    size_t place = 0;
    while (place < count && !strstr(wanted, words[place].text)) {
        place++;
    }
    return place;
}

/* Whether a name such as gene1 has a fifth in its series, as the features of points do. */
static bool starts_long_series(const word *words, size_t count, size_t place) {
    word fifth = words[place];
    char *digit = strstr(fifth.text, "1 ");
    if (digit) {
        *digit = '5';
    }
    return digit && find_word(words, count, fifth.text) < count;
}

static ec_named_ends find_known_pair(const ec_text *names, size_t count, bool keeps_other_scripts) {
    word words[MAX_NAMES];
    count = EC_MIN(count, MAX_NAMES);
    for (size_t i = 0; i < count; i++) {
        words[i] = normalize(names[i], keeps_other_scripts);
    }
    for (size_t i = 0; i < EC_COUNT(pairs); i++) {
        ec_named_ends ends = {.certainty = pairs[i].certainty,
                              .source = find_word(words, count, pairs[i].source)};
        ends.target = ends.source < count ? find_word(words, count, pairs[i].target) : count;
        if (ends.target < count && (ends.certainty > EC_NAMES_POSSIBLE ||
                                    !starts_long_series(words, count, ends.source))) {
            return ends;
        }
    }
    return (ec_named_ends){.certainty = EC_NAMES_UNKNOWN};
}

ec_named_ends ec_find_ends(const ec_text *names, size_t count) {
    ec_named_ends ends = find_known_pair(names, count, false);
    return ends.certainty >= EC_NAMES_LIKELY ? ends : find_known_pair(names, count, true);
}

/* Whether the `size` bytes at `at` are a word of their own: they are set off by punctuation, by a
 * capital or by being digits, or they are the last letter of the name. */
static bool is_set_off(ec_text name, size_t at, size_t size) {
    const unsigned char *letters = (const unsigned char *)name.data;
    bool ends_name = at + size == name.size;
    if (isdigit(letters[at])) {
        return at > 0 && !isdigit(letters[at - 1]) && (ends_name || !isdigit(letters[at + size]));
    }
    if (size == 1 && ends_name) {
        return at > 0 && !isdigit(letters[at - 1]);
    }
    bool starts =
        at == 0 || !isalnum(letters[at - 1]) || (isupper(letters[at]) && islower(letters[at - 1]));
    return starts &&
           (ends_name || !isalnum(letters[at + size]) || (size > 1 && isupper(letters[at + size])));
}

bool ec_are_paired_names(ec_text left, ec_text right) {
    static const char *const marks[][2] = {
        {"1", "2"},        {"a", "b"},       {"x", "y"},
        {"i", "j"},        {"from", "to"},   {"source", "target"},
        {"src", "dst"},    {"start", "end"}, {"origin", "destination"},
        {"origin", "dest"}};
    for (size_t at = 0; left.size >= 3 && at < EC_MIN(left.size, right.size); at++) {
        for (size_t i = 0; i < EC_COUNT(marks); i++) {
            size_t size = strlen(marks[i][0]);
            if (left.size > size && ec_text_starts_any_case(ec_text_after(left, at), marks[i][0]) &&
                ec_text_starts_any_case(ec_text_after(right, at), marks[i][1]) &&
                is_set_off(left, at, size) &&
                ec_text_equal(ec_text_after(left, at + size),
                              ec_text_after(right, at + strlen(marks[i][1])))) {
                return true;
            }
        }
        if (left.data[at] != right.data[at]) {
            break;
        }
    }
    return false;
}

bool ec_continues_series(ec_text name, ec_text next) {
    return name.size > 0 && name.size == next.size &&
           memcmp(name.data, next.data, name.size - 1) == 0 &&
           next.data[name.size - 1] == name.data[name.size - 1] + 1;
}

bool ec_is_time_name(ec_text name) {
    return ec_name_is_one_of(
        name, " time timestamp ts t date datetime year month day since created createdat "
              "updated updatedat unixtime epoch timestep fecha datum zeit jahr ");
}

bool ec_is_layer_name(ec_text name) {
    return ec_name_is_one_of(name, " layer layerid layername slice ");
}

bool ec_is_weight_like_name(ec_text name) {
    static const char *const endings[] = {"weight ", "score ", "strength ", "frequency ",
                                          "similarity "};
    word plain = normalize(name, false);
    for (size_t i = 0; i < EC_COUNT(endings); i++) {
        if (strstr(plain.text, endings[i])) {
            return true;
        }
    }
    return strstr(" value count counts freq amount rating confidence peso poids gewicht ",
                  plain.text) != NULL;
}

bool ec_is_row_number_name(ec_text name) {
    return name.size == 0 ||
           ec_name_is_one_of(name, " id index idx unnamed0 rowid rownumber edgeid edge no ");
}

/* Whether the name ends in "id" as a word of its own, as userId and user_id do but paid does
 * not. */
static bool ends_with_id(ec_text name) {
    if (name.size < 3 || !ec_text_is_any_case(ec_text_after(name, name.size - 2), "id")) {
        return false;
    }
    return name.data[name.size - 2] == 'I' || !isalpha((unsigned char)name.data[name.size - 3]);
}

bool ec_is_non_weight_name(ec_text name) {
    return ec_is_row_number_name(name) || ends_with_id(name) || ec_is_time_name(name) ||
           ec_is_layer_name(name) ||
           ec_name_is_one_of(
               name, " key networkxkey identity suid start end label name type kind group x y z ");
}

bool ec_is_people_name(ec_text name) {
    return ec_name_is_one_of(
        name, " authors author authorfullnames members participants cast inventors ");
}

bool ec_is_total_name(ec_text name) {
    return ec_name_is_one_of(
        name, " total totals sum sums all grandtotal rowtotal columntotal rowsum colsum ");
}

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

static word normalize(ec_text name) {
    word plain = {.text = " "};
    size_t size = 1;
    name = without_annotation(name);
    for (size_t i = 0; i < name.size && size <= MAX_NAME_SIZE; i++) {
        if (isalnum((unsigned char)name.data[i])) {
            plain.text[size++] = (char)tolower((unsigned char)name.data[i]);
        }
    }
    plain.text[size] = ' ';
    return plain;
}

bool ec_name_is_one_of(ec_text name, const char *words) {
    return strstr(words, normalize(name).text) != NULL;
}

/* Returns the index of the first of `words` that is in the list `wanted`, or `count`. */
static size_t find_word(const word *words, size_t count, const char *wanted) {
    size_t place = 0;
    while (place < count && !strstr(wanted, words[place].text)) {
        place++;
    }
    return place;
}

ec_named_ends ec_find_ends(const ec_text *names, size_t count) {
    word words[MAX_NAMES];
    count = EC_MIN(count, MAX_NAMES);
    for (size_t i = 0; i < count; i++) {
        words[i] = normalize(names[i]);
    }
    for (size_t i = 0; i < EC_COUNT(pairs); i++) {
        ec_named_ends ends = {.certainty = pairs[i].certainty,
                              .source = find_word(words, count, pairs[i].source)};
        ends.target = ends.source < count ? find_word(words, count, pairs[i].target) : count;
        if (ends.target < count) {
            return ends;
        }
    }
    return (ec_named_ends){.certainty = EC_NAMES_UNKNOWN};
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
    return ec_is_row_number_name(name) || ends_with_id(name) ||
           ec_name_is_one_of(
               name, " key networkxkey identity suid time timestamp ts t date datetime year "
                     "month day since created createdat updated updatedat start end "
                     "unixtime epoch label name type kind group layer x y z ");
}

bool ec_is_total_name(ec_text name) {
    return ec_name_is_one_of(
        name, " total totals sum sums all grandtotal rowtotal columntotal rowsum colsum ");
}

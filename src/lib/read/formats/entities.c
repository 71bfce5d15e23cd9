#include "read/formats/entities.h"

#include "base/arena.h"

#include <stdlib.h>

/* The entities for letters and punctuation in HTML 4. The names in each row stand for
 * consecutive code points, starting at `first`. */
static const struct {
    uint32_t first;
    const char *names;
} runs[] = {
    {0x22, "quot"},
    {0x26, "amp"},
    {0x27, "apos"},
    {0x3C, "lt"},
    {0x3E, "gt"},
    {0xA0, "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr "
           "deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 "
           "frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc"
           " Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times "
           "Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml "
           "aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde "
           "ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn "
           "yuml"},
    {0x152, "OElig oelig"},
    {0x160, "Scaron scaron"},
    {0x178, "Yuml"},
    {0x192, "fnof"},
    {0x2C6, "circ"},
    {0x2DC, "tilde"},
    {0x391, "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi "
            "Rho"},
    {0x3A3, "Sigma Tau Upsilon Phi Chi Psi Omega"},
    {0x3B1, "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi "
            "rho sigmaf sigma tau upsilon phi chi psi omega"},
    {0x3D1, "thetasym upsih"},
    {0x3D6, "piv"},
    {0x2002, "ensp emsp"},
    {0x2009, "thinsp"},
    {0x200C, "zwnj zwj lrm rlm"},
    {0x2013, "ndash mdash"},
    {0x2018, "lsquo rsquo sbquo"},
    {0x201C, "ldquo rdquo bdquo"},
    {0x2020, "dagger Dagger bull"},
    {0x2026, "hellip"},
    {0x2030, "permil"},
    {0x2032, "prime Prime"},
    {0x2039, "lsaquo rsaquo"},
    {0x203E, "oline"},
    {0x2044, "frasl"},
    {0x20AC, "euro"},
    {0x2122, "trade"},
};

uint32_t ec_entity_value(ec_text name) {
    if (name.size > 1 && name.data[0] == '#') {
        char *end = NULL;
        bool is_hex = ec_text_starts_any_case(name, "#x");
        unsigned long point = strtoul(name.data + (is_hex ? 2 : 1), &end, is_hex ? 16 : 10);
        bool is_surrogate = point >= 0xD800 && point <= 0xDFFF;
        return end == name.data + name.size && point <= 0x10FFFF && !is_surrogate ? (uint32_t)point
                                                                                  : 0;
    }
    for (size_t i = 0; i < EC_COUNT(runs); i++) {
        uint32_t point = runs[i].first;
        for (ec_text rest = ec_text_of(runs[i].names); rest.size > 0; point++) {
            if (ec_text_equal(ec_text_take_word(&rest), name)) {
                return point;
            }
        }
    }
    return 0;
}

/* Parses a species' name as BCSL spells it, such as `K(S{u},T{p}).B{a}::cyt`. */
#include "converters/bcsl/species_name.h"

/* state := word "}", where the wildcard "_" is not a state */
static bool parse_state(rc_name_parser *p, const char **out)
{
    return rc_name_word(p, "+-*", out) && rc_name_accept(p, "}") && !rc_equal(*out, "_");
}

/* agent := NAME ["{" state | "(" [NAME "{" state {"," NAME "{" state}] ")"] */
static bool parse_agent(rc_name_parser *p)
{
    if (!rc_name_agent(p)) return false;
    /* An agent keeps the wildcard if the model gives it no state anywhere. */
    if (rc_name_accept(p, "{_}")) return true;
    if (rc_name_accept(p, "{")) return parse_state(p, &p->agents.items[p->agents.count - 1].state);
    if (!rc_name_accept(p, "(") || rc_name_accept(p, ")")) return true;
    do {
        rc_site site = {.type = RC_SITE_SYMBOL};
        if (!rc_name_identifier(p, &site.name) || !rc_name_accept(p, "{") ||
            !parse_state(p, &site.state) || !rc_name_add_site(p, site))
            return false;
    } while (rc_name_accept(p, ","));
    return rc_name_accept(p, ")");
}

/* species := agent {"." agent} "::" NAME */
rc_sniff rc_bcsl_parse_species_name(rc_name_parser *p)
{
    const char *compartment;
    do {
        if (!parse_agent(p)) return RC_SNIFF_NO;
    } while (rc_name_accept(p, "."));
    const bool located = rc_name_accept(p, "::") && rc_name_identifier(p, &compartment);
    return located ? RC_SNIFF_CERTAIN : RC_SNIFF_NO;
}

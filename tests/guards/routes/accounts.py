from tests.guards.routes.table import (
    ADMINISTRATION,
    ANYONE,
    BOTH_SIDES,
    INVITERS,
    PAIR,
    THREE,
    USERS,
    Facing,
    Own,
    form,
    routes,
)

routes("", "login login_code password_reset", **form(ANYONE))
routes("", "directory_login directory_return", GET=ANYONE)
routes("", "directory_prove one_time_password", GET=USERS)
routes("", "directory_tie address_change address_confirm", **form(USERS))
routes("", "logout", POST=ANYONE)
routes("invitation link", "invitation", **form(ANYONE))
routes("reset link", "password_reset_confirm", **form(ANYONE))
routes("", "people tokens api:me", GET=USERS)
routes("", "account password_change token_new", **form(USERS))
routes("", "second_factor_start second_factor_enrol second_factor_off recovery_codes", **form(USERS))
routes("", "administration_name", **form(ADMINISTRATION))
routes("administration", "invite", **form(ADMINISTRATION))
routes("token", "token_revoke", **form(USERS))
routes("invitation", "invitation_revoke", **form(THREE))
routes("invitation", "invitation_pass_on", POST=PAIR)
routes("membership", "member", **form(Own(INVITERS)))
routes("membership", "member_remove", **form(INVITERS))
routes("membership", "member_replace member_suspend", **form(Facing(ADMINISTRATION)))
routes("membership", "member_reinstate", POST=Facing(ADMINISTRATION))
routes("seat change", "consent", **form(PAIR))
routes("seat change", "consent_refuse", POST=THREE)
routes("hospital", "hospital_people", GET=BOTH_SIDES)
routes("hospital", "hospital_invite", **form(INVITERS))

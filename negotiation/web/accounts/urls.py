from django.urls import path

from negotiation.web.accounts import account, entry, login, people

urlpatterns = [
    path("accounts/login/", login.login, name="login"),
    path("accounts/login/code/", login.login_code, name="login_code"),
    path("accounts/logout/", login.logout, name="logout"),
    path("accounts/language/", login.set_language, name="set_language"),
    path("accounts/", account.account, name="account"),
    path("accounts/password/", account.password_change, name="password_change"),
    path("accounts/second-factor/", account.second_factor_start, name="second_factor_start"),
    path("accounts/second-factor/app/", account.second_factor_enrol, name="second_factor_enrol"),
    path("accounts/second-factor/codes/", account.recovery_codes, name="recovery_codes"),
    path("accounts/second-factor/off/", account.second_factor_off, name="second_factor_off"),
    path("accounts/tokens/", account.token_list, name="tokens"),
    path("accounts/tokens/new/", account.token_new, name="token_new"),
    path("accounts/tokens/<uuid:token_id>/revoke/", account.token_revoke, name="token_revoke"),
    path("accounts/invitation/", entry.invitation, name="invitation"),
    path("accounts/reset/", entry.password_reset, name="password_reset"),
    path("accounts/reset/new/", entry.password_reset_confirm, name="password_reset_confirm"),
    path("people/", people.people_page, name="people"),
    path("people/invite/", people.invite, name="invite"),
    path("people/hospitals/<uuid:hospital_id>/", people.people_page, name="hospital_people"),
    path("people/hospitals/<uuid:hospital_id>/invite/", people.invite, name="hospital_invite"),
    path(
        "people/invitations/<uuid:invitation_id>/revoke/", people.revoke_invitation, name="invitation_revoke"
    ),
    path("people/members/<uuid:membership_id>/", people.change_member, name="member"),
    path("people/members/<uuid:membership_id>/remove/", people.remove, name="member_remove"),
]

def test_the_missing_page_belongs_to_the_product(visit, axe, look, console_errors, django_user_model):
    page = visit(django_user_model.objects.create(username="gerencia", name="Gerencia"), "/nowhere/")

    assert page.get_by_role("heading", level=1).inner_text() == "Página no encontrada"
    axe(page)
    look(page, "404")
    assert [error for error in console_errors if "/nowhere/" not in error] == []
    console_errors.clear()

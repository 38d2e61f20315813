from django.urls import path

from .api import answering, calculators, surveys, worksheets
from .views import answering as questionnaires
from .views import surveys as views

pages = [
    path("projects/<uuid:pk>/weights/", views.surveys, name="surveys"),
    path("surveys/<uuid:pk>/", views.survey, name="survey"),
    path("surveys/<uuid:pk>/results/", views.results, name="survey-results"),
    path("surveys/<uuid:pk>/settings/", views.settings, name="survey-settings"),
    path("surveys/<uuid:pk>/paper/", questionnaires.paper, name="survey-paper"),
    path("experts/<uuid:pk>/", questionnaires.expert, name="expert"),
    path("answer/<slug:secret>/", questionnaires.answer, name="answer"),
    path("worksheets/<uuid:pk>/weights/", views.worksheet_weights, name="worksheet-weights"),
]
routes = [
    path("calc/ahp/", calculators.Ahp.as_view()),
    path("calc/weighted-rpn/", calculators.WeightedRpn.as_view()),
    path("projects/<uuid:pk>/surveys/", surveys.Surveys.as_view()),
    path("surveys/<uuid:pk>/", surveys.SurveyDetail.as_view()),
    path("surveys/<uuid:pk>/experts/", surveys.Experts.as_view()),
    path("surveys/<uuid:pk>/answers/", surveys.PaperAnswers.as_view()),
    path("surveys/<uuid:pk>/export.<slug:extension>", surveys.AnswersFile.as_view(), name="survey-export"),
    path("surveys/<uuid:pk>/check/", surveys.Check.as_view()),
    path("surveys/<uuid:pk>/results/", surveys.SurveyResults.as_view()),
    path("surveys/<uuid:pk>/close/", surveys.Close.as_view()),
    path("surveys/<uuid:pk>/report/", surveys.SurveyReport.as_view()),
    path("surveys/<uuid:pk>/report/exports/", surveys.SurveyExports.as_view()),
    path("experts/<uuid:pk>/", surveys.ExpertDetail.as_view()),
    path("experts/<uuid:pk>/link/", surveys.ExpertLink.as_view()),
    path("answer/<slug:secret>/", answering.Questionnaire.as_view()),
    path("answer/<slug:secret>/check/", answering.OwnCheck.as_view()),
    path("worksheets/<uuid:pk>/weights/", worksheets.Weights.as_view()),
    path("worksheets/<uuid:pk>/weights/sensitivity/", worksheets.Resampling.as_view()),
    path("worksheets/<uuid:pk>/weights/report/", worksheets.RankingReport.as_view()),
    path("worksheets/<uuid:pk>/weights/exports/", worksheets.RankingExports.as_view()),
]
